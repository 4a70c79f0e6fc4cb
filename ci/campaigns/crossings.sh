#!/usr/bin/env bash
# Holds every configuration of every shipped device to no unsafe crossing, and runs the default
# configuration of each codec's suite on gates.
set -euo pipefail
cd "$(dirname "$0")/../.."
spwsim=${SPWSIM:-target/debug/spwsim}
out=$(mktemp -d)
trap 'rm -rf "$out"' EXIT

for device in codec codec-vhdl node rmap-target router dma-ring dma-list uart-bridge codec-hardened rmap-target-hardened; do
  "$spwsim" crossings --device "$device" --out "$out/$device" >"$out/log" || { cat "$out/log"; exit 1; }
  echo "$device: $(tail -1 "$out/log")"
done
"$spwsim" regress --device codec --config 10 --netlist --out "$out/gates" | tail -1
"$spwsim" regress --device codec-vhdl --config 1 --netlist --out "$out/gates-vhdl" | tail -1
