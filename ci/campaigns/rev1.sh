#!/usr/bin/env bash
# Holds every configuration of codec-rev1.yaml to Rev.1, and the node's own layer to 100% of its
# lines and branches.
set -euo pipefail
cd "$(dirname "$0")/../.."
spwsim=${SPWSIM:-target/debug/spwsim}
out=$(mktemp -d)
trap 'rm -rf "$out"' EXIT

"$spwsim" regress --matrix cmd-scripts/codec-rev1.yaml --out "$out"
"$spwsim" regress --device node --script cmd-scripts/node/broadcast.cmd --cover --out "$out" | tee "$out/said"
grep -q 'lines 100.0%.*branches 100.0%' "$out/said"
