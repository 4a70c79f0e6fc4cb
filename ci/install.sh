#!/usr/bin/env bash
# Sourced by run.sh and test.sh: installs what a Debian machine with Rust lacks.

# Installs those of the Debian packages that are missing.
install_packages() {
  local missing=() package elevate=()
  for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing ${missing[*]}" >&2
  [ "$(id -u)" = 0 ] || elevate=(sudo)
  "${elevate[@]}" apt-get update -qq >&2
  "${elevate[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# What it takes to build spwsim and its models.
install_for_building() {
  local verilator=(verilator)
  if command -v "${VERILATOR:-verilator}" >/dev/null; then verilator=(); fi
  install_packages g++ libclang-dev make zlib1g-dev "${verilator[@]}"
}

# What the tests and benchmarks need as well. Python tools go into .venv, and onto the PATH.
install_for_testing() {
  install_for_building
  # shellcheck disable=SC2046
  install_packages $(grep -v '^#' ci/packages.txt)
  if ! cmp -s ci/requirements.txt .venv/requirements.txt; then
    python3 -m venv .venv
    .venv/bin/pip install --quiet --disable-pip-version-check -r ci/requirements.txt
    cp ci/requirements.txt .venv/
  fi
  export PATH=$PWD/.venv/bin:$PATH
  cargo fmt --version >/dev/null 2>&1 || rustup component add rustfmt
  cargo clippy --version >/dev/null 2>&1 || rustup component add clippy
  cargo nextest --version >/dev/null 2>&1 || cargo install --locked cargo-nextest
}

# mdBook, and lychee to check its links: from conda-forge where micromamba is at hand, or else built by cargo.
install_for_manual() {
  local tools=$PWD/.venv/manual
  export PATH=$PATH:$tools/bin
  if command -v mdbook >/dev/null && command -v lychee >/dev/null; then return; fi
  if command -v micromamba >/dev/null; then
    micromamba create --yes --quiet --prefix "$tools" --channel conda-forge mdbook=0.5 lychee=0.23 >&2
  else
    cargo install --locked --root "$tools" mdbook@0.5.2 lychee@0.23.0
  fi
}
