#!/usr/bin/env bash
# Runs a command with Debian 13's tools, in a root that debootstrap makes. It needs root.
#
#   ci/in-debian13.sh COMMAND...      DEBIAN13 names a root to make or to reuse
#
# The command sees the checkout and the target folder at their own paths, and starts where this does.
set -euo pipefail
checkout=$(realpath "$(dirname "$0")/..")
target=$(cd "$checkout" && realpath -m "${CARGO_TARGET_DIR:-target}")
root=$(realpath -m "${DEBIAN13:-$target/debian13}")

if [ ! -x "$root/usr/bin/ghdl" ] || [ -d "$root/debootstrap" ]; then
  debootstrap --variant=minbase --include=ghdl,ghdl-mcode,verilator,g++,make,time,yosys,iverilog,zlib1g-dev \
    trixie "$root" ${DEBIAN_MIRROR:+"$DEBIAN_MIRROR"} >&2
fi

# A worker is started as /proc/self/exe. The mounts end with their namespace.
exec unshare --mount --mount-proc="$root/proc" bash -ec '
  root=$1
  for folder in "$2" "$3"; do mkdir -p "$root$folder" && mount --bind "$folder" "$root$folder"; done
  exec chroot "$root" env -i --chdir="$PWD" PATH=/usr/bin HOME=/root \
    ${SPWSIM_VHDL_SEEDS:+"SPWSIM_VHDL_SEEDS=$SPWSIM_VHDL_SEEDS"} "${@:4}"
' bash "$root" "$checkout" "$target" "$@"
