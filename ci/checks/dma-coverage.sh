#!/usr/bin/env bash
# The suites of the DMA hosts reach every procedural line and branch of their RTL.
set -euo pipefail
cd "$(dirname "$0")/../.."

out=$(mktemp -d)
trap 'rm -r "$out"' EXIT
for device in dma-ring dma-list; do
  "$SPWSIM" regress --device $device --config 1 --cover --fail-under 100 --out "$out/$device"
done
