#!/usr/bin/env bash
# Installs the C library, its header, its pkg-config file and the command under PREFIX.
#
#   sim-harness/c/install.sh PREFIX [FOLDER]
#
# FOLDER holds a build of the library and the command. Without it, a release build is made.
set -euo pipefail
prefix=$(realpath -m "${1:?usage: install.sh PREFIX [FOLDER]}")
built=${2:+$(realpath "$2")}
cd "$(dirname "$0")/../.."

if [ -z "$built" ]; then
  cargo build --release --locked --package spwsim --package spwsim-c
  built=${CARGO_TARGET_DIR:-target}/release
fi
version=$("$built/spwsim" --version | cut -d' ' -f2)
install -D "$built/spwsim" "$prefix/bin/spwsim"
install -D -m 644 "$built/libspwsim_c.so" "$prefix/lib/libspwsim.so.0"
ln -sf libspwsim.so.0 "$prefix/lib/libspwsim.so"
install -D -m 644 -t "$prefix/include" sim-harness/c/include/spwsim.h
sed "s/@VERSION@/$version/" sim-harness/c/spwsim.pc.in |
  install -D -m 644 /dev/stdin "$prefix/lib/pkgconfig/spwsim.pc"
