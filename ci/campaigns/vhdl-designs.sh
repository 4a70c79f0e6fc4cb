#!/usr/bin/env bash
# Converts random VHDL designs, and compares each with GHDL's simulator.
#
#   ci/campaigns/vhdl-designs.sh [FIRST..END]      the seeds; each takes about 5 s
set -euo pipefail
cd "$(dirname "$0")/../.."

SPWSIM_VHDL_SEEDS=${1:-0..40} cargo test --workspace --test own_core generated::
