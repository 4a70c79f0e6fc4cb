#!/usr/bin/env bash
# Runs each fuzzer for longer than the tests do. Further arguments go to nextest.
#
#   ci/fuzz.sh [SECONDS [SEED [NAME...]]]
#
# If one hangs or aborts, its input is in target/fuzz.
set -euo pipefail
cd "$(dirname "$0")/.."

inputs=$(realpath -m "${CARGO_TARGET_DIR:-target}/fuzz")
mkdir -p "$inputs"
export SPWSIM_FUZZ="${1:-60} ${2:-$RANDOM} $inputs"
echo "SPWSIM_FUZZ=$SPWSIM_FUZZ"
cargo nextest run --locked --workspace --success-output immediate -E 'test(/::fuzz_/)' "${@:3}"
