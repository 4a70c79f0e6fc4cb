#!/usr/bin/env bash
# Holds the RMAP target to its area, and its suite to full line and branch coverage.
set -euo pipefail
cd "$(dirname "$0")/../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# That of the Shimafuji target with its codec.
lut_limit=2084

yosys -q -w 'Resizing cell port' -w 'Replacing memory' -p "
  read_verilog -defer -sv rtl/common/*.sv rtl/codec/*.sv rtl/rmap/*.sv
  hierarchy -check -top spw_rmap_node; proc; flatten
  select -assert-none t:*latch* t:\$sr; check -assert
  synth_xilinx -top spw_rmap_node; tee -q -o $work/cells stat"

# Inverters and distributed RAM take LUTs too.
read -r luts flip_flops rams < <(awk '
  $1 ~ /^(LUT[1-6]|INV|SRL.*)$/ { luts += $2 }
  $1 ~ /^RAM[0-9]/ { luts += 4 * $2 }
  $1 ~ /^FD/ { flip_flops += $2 }
  $1 ~ /^RAMB/ { rams += $2 }
  END { print luts + 0, flip_flops + 0, rams + 0 }' "$work/cells")
echo "spw_rmap_node: $luts LUTs (limit $lut_limit), $flip_flops flip-flops, $rams block RAMs"
if [ "$luts" = 0 ] || [ "$luts" -ge "$lut_limit" ]; then
  echo "rmap: the target is outside its LUT limit" >&2
  exit 1
fi

[ "${1:-}" = --area ] ||
  "${SPWSIM:-target/debug/spwsim}" regress --device rmap-target --config 1 --cover --fail-under 100 --out "$work/out"
