#!/usr/bin/env bash
# Runs the VHDL codec's suite, and has GHDL confirm each case.
#
#   ci/campaigns/vhdl-confirmed.sh [FIRST-LAST]      SPWSIM names the command
#
# By default it takes each pairing of front ends, and Rev.1.
set -euo pipefail
cd "$(dirname "$0")/../.."

if [ -z "${SPWSIM:-}" ]; then
  cargo build --release
  SPWSIM=$(realpath "${CARGO_TARGET_DIR:-target}/release/spwsim")
fi
out=$(mktemp -d)
trap 'rm -rf "$out"' EXIT
"$SPWSIM" regress --device codec-vhdl --config-range "${1:-4-8}" --confirm all --out "$out"
# A case that GHDL had to run itself shows a fault in the conversion, or an undefined output.
! grep -m 5 vhdl_warning "$out/results.json"
