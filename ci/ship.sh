#!/usr/bin/env bash
# Installs the last commit in both ways that it is shipped, removes the sources, and tries each
# installation from an empty directory: on the whole regression, and on a core of a user's own.
#
# The package holds the command that `cargo install` has built, so it is compiled once. The two
# share a model cache, which starts empty; each unpacks its own files and builds its own core.
# Arguments go to the codec's regression.
set -euo pipefail
cd "$(dirname "$0")/.."
. ci/install.sh
install_for_building
install_packages ghdl git python3-venv

checkout=$PWD
work=$(mktemp -d --tmpdir spwsim-ship-XXXXXXXX)
# Cargo names its own copies after the repository.
name=$(basename "$work")
remove_sources() { rm -rf "${work:?}/$name" "${CARGO_HOME:-$HOME/.cargo}"/git/{db,checkouts}/"$name"-*; }
trap 'remove_sources; rm -rf "$work"' EXIT

step() { echo "== [$SECONDS s] $*"; }
fail() { echo "ship: FAILED: $*" >&2; exit 1; }

# Runs spwsim, which must exit with that status and say that.
expect() {
  local wanted=$1 text=$2 status=0
  shift 2
  spwsim "$@" > "$work/log" 2>&1 || status=$?
  if [ $status != "$wanted" ] || ! grep -m1 -- "$text" "$work/log"; then
    tail -n 40 "$work/log" >&2
    fail "spwsim $* should exit $wanted and say \"$text\"; it exited $status"
  fi
}

try_installation() {
  local kind=$1 devices device source
  PATH=$2:$PATH
  shift 2
  mkdir "$work/empty-$kind"
  cd "$work/empty-$kind"
  rm -rf "$SPWSIM_CACHE/shipped"
  step "$kind: $(command -v spwsim) has only its embedded files"
  expect 0 "^shipped  *$(realpath -m "$SPWSIM_CACHE")/shipped/" doctor

  step "$kind: the codec's regression"
  expect 0 '^PASSED: ' regress "$@"
  devices=$(spwsim list devices | grep -vx codec)
  for device in $devices; do
    step "$kind: $device, in its first configuration"
    expect 0 '^PASSED: ' regress --device "$device" --config 1
  done

  step "$kind: a user's own core, as it is and with a timer that is too short"
  expect 0 'files are in' export ip
  mkdir core
  for source in ip/rtl/codec-vhdl/*.vhd; do
    sed "s/spwos_/${kind}_/g" "$source" > "core/${source##*spwos_}"
  done
  expect 0 'spwsim regress' init core/*.vhd --top "${kind}_stream"
  expect 0 '^PASSED: ' regress --device device.yaml
  sed -i 's/6\.4e-6/5.24e-6/' core/link.vhd
  expect 1 '^FAILED T.EXC.ERS.3 ' regress --device device.yaml --case T.EXC.ERS.3
}

git diff --quiet HEAD || echo "ship: changes that are not committed are left out" >&2
git init --quiet "$work/$name"
git -C "$work/$name" pull --quiet "$checkout" HEAD

step "cargo install --git"
cargo install --locked --git "file://$work/$name" --root "$work/cargo" \
  --target-dir "$(realpath -m "${CARGO_TARGET_DIR:-target}")" spwsim

step "the Debian package"
package=$(SPWSIM=$work/cargo/bin/spwsim CARGO_TARGET_DIR=$work "$work/$name/ci/deb.sh")
apt-get install --simulate --no-install-recommends "$package" > "$work/log" 2>&1 ||
  { cat "$work/log" >&2; fail "apt cannot install $package"; }
dpkg-deb --extract "$package" "$work/deb"

remove_sources
export SPWSIM_CACHE=$work/cache
(try_installation cargo "$work/cargo/bin" "$@")
(try_installation deb "$work/deb/usr/bin" "$@")

step "the exported files"
"$checkout/ci/exported.sh" "$work/empty-deb/ip"
step "ship: both installations work"
