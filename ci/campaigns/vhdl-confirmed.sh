#!/usr/bin/env bash
# Runs the VHDL codec's suite in every configuration, and has GHDL confirm each case.
set -euo pipefail
cd "$(dirname "$0")/../.."

out=$(mktemp -d)
trap 'rm -rf "$out"' EXIT
cargo build --locked --workspace
"${CARGO_TARGET_DIR:-target}/debug/spwsim" regress --device codec-vhdl --confirm all --out "$out" "$@"
# A case that GHDL had to run itself shows a fault in the conversion, or an undefined output.
! grep -m 5 vhdl_warning "$out/results.json"
