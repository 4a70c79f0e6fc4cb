#!/usr/bin/env bash
# Fails unless the router suite reaches every procedural line and branch of rtl/router.
# Configuration 3 has the round-robin arbiter, and 4 the other one and a FIFO port.
set -euo pipefail
cd "$(dirname "$0")/../.."
out=$(mktemp -d)
trap 'rm -rf "$out"' EXIT

"${SPWSIM:-target/debug/spwsim}" regress --device router --config-range 3-4 --cover --fail-under 100 --out "$out" ||
  { grep -iv toggle "$out/cov_zeroes.txt" >&2; exit 1; }
