#!/usr/bin/env bash
# Runs the tests of VHDL and of users' own cores on Debian 13's tools: GHDL 5.0.1 and Verilator 5.032.
#
#   ci/campaigns/debian13.sh [FILTER...]      needs root; DEBIAN13 names a root to make or to reuse
#
# The tests are built here, and run in a root that debootstrap makes.
set -euo pipefail
cd "$(dirname "$0")/../.."

root=$(realpath -m "${DEBIAN13:-target/debian13}")
if [ ! -x "$root/usr/bin/ghdl" ] || [ -d "$root/debootstrap" ]; then
  debootstrap --variant=minbase --include=ghdl,ghdl-mcode,verilator,g++,make,yosys,iverilog,zlib1g-dev \
    trixie "$root" ${DEBIAN_MIRROR:+"$DEBIAN_MIRROR"}
fi

tests=$(cargo test --workspace --test own_core --test simulation --no-run 2>&1 |
  tee /dev/stderr | sed -n 's/.*Executable .*(\(.*\))$/\1/p')
[ -n "$tests" ]

# The programs know the checkout by its path, so what they read is copied to the same path there.
target=$(realpath "${CARGO_TARGET_DIR:-target}")
rm -rf "$root$PWD"/{rtl,cmd-scripts,tests}
mkdir -p "$root$PWD" "$root$target/tmp"
cp -r rtl cmd-scripts tests "$root$PWD"
cp --parents $(realpath $tests) "$target/debug/spwsim" "$root"

# A worker is started as /proc/self/exe. The mount ends with its namespace.
for test in $tests; do
  unshare --mount --mount-proc="$root/proc" chroot "$root" \
    env -i PATH=/usr/bin HOME=/root ${SPWSIM_VHDL_SEEDS:+"SPWSIM_VHDL_SEEDS=$SPWSIM_VHDL_SEEDS"} \
    env --chdir="$PWD" "$(realpath "$test")" "$@"
done
