#!/usr/bin/env bash
# Sourced by the checks of Python and C: takes both libraries from the workspace's debug build, and lays
# them out under the target folder as an installation would.

built=$(realpath -m "${CARGO_TARGET_DIR:-target}/debug")
# Naming a test gives the dependencies the features that they have in the tests, so none is built again.
cargo build --locked --quiet --workspace --lib --bins --test layout

stage_python() {
  local site=$built/python
  rm -rf "$site"
  mkdir -p "$site/spwsim-0.dist-info"
  cp -r sim-harness/python/spwsim "$site"
  ln -s ../../libspwsim_python.so "$site/spwsim/_native.abi3.so"
  printf 'Name: spwsim\nVersion: 0\n' > "$site/spwsim-0.dist-info/METADATA"
  printf '[pytest11]\nspwsim = spwsim.pytest_plugin\n' > "$site/spwsim-0.dist-info/entry_points.txt"
  export PYTHONPATH=$site
}

stage_c() {
  sim-harness/c/install.sh "$built/c" "$built"
  export PKG_CONFIG_PATH=$built/c/lib/pkgconfig
}
