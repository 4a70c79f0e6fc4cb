#!/usr/bin/env bash
# Holds the codec's suite to 100% of lines, branches and reachable functional bins, and leaves the
# reports in spwsim-out/coverage.
set -euo pipefail
cd "$(dirname "$0")/../.."

out=spwsim-out/coverage
matrix=cmd-scripts/codec-coverage.yaml
"$SPWSIM" regress --matrix "$matrix" --cover --fail-under 100 --out "$out"

# Code that no configuration elaborates has no points, so it could not lower the figures.
awk -F '[:,]' -v matrix="$matrix" '
  FILENAME ~ /lcov.info$/ {
    if ($1 == "SF") file = $2
    if ($1 == "DA") counted[file, $2] = 1
    next
  }
  /^`ifdef/ { hidden = 1 }
  /^`(else|endif)/ { hidden = 0 }
  /^ *always/ && !hidden && !((FILENAME, FNR) in counted) {
    print FILENAME ":" FNR ": error: no configuration in " matrix " has this block"
    failed = 1
  }
  END { exit failed }
' "$out/lcov.info" rtl/codec/*.sv rtl/common/*.sv

waivers=$(sed -n 's/^Waivers: //p' "$out/cov_summary.txt")
if [ "$waivers" -gt 5 ]; then
  echo "error: the codec has $waivers waivers; the most allowed is 5" >&2
  exit 1
fi
