#!/usr/bin/env bash
# Runs the tests of VHDL and of users' own cores on Debian 13's tools: GHDL 5.0.1 and Verilator 5.032.
#
#   ci/campaigns/debian13.sh [FILTER...]      needs root, as ci/in-debian13.sh says
set -euo pipefail
cd "$(dirname "$0")/../.."

tests=$(cargo test --workspace --test own_core --test simulation --no-run 2>&1 |
  tee /dev/stderr | sed -n 's/.*Executable .*(\(.*\))$/\1/p')
[ -n "$tests" ]
for test in $tests; do
  ci/in-debian13.sh "$(realpath "$test")" "$@"
done
