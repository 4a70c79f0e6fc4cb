#!/usr/bin/env bash
# Converts random VHDL designs, and compares each with GHDL's simulator.
#
#   ci/campaigns/vhdl-designs.sh [FIRST..END...]      the seeds; each takes about 10 s
#
# By default it takes those of the first twelve that are known to convert rightly. The others show
# faults that are not repaired, as docs/vhdl.md says, and new seeds may show more.
set -euo pipefail
cd "$(dirname "$0")/../.."

[ $# -gt 0 ] || set -- 2..5 6..9 12..13
for seeds in "$@"; do
  SPWSIM_VHDL_SEEDS=$seeds cargo test --workspace --test own_core generated::
done
