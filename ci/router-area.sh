#!/usr/bin/env bash
# Synthesises the 13-port router for Xilinx 7-series and fails unless it is smaller than the
# published figures that docs/reference/router.md compares it with. It takes about two minutes of CPU.
#
#   router-area.sh [-chparam NAME VALUE]...
set -euo pipefail
cd "$(dirname "$0")/.."
cells=$(mktemp)
trap 'rm -f "$cells"' EXIT

# Yosys gives each register with an active-low reset an inverter of its own; opt_merge shares them.
yosys -qq -p "read_verilog -defer -sv rtl/common/*.sv rtl/codec/*.sv rtl/rmap/*.sv rtl/router/*.sv
  hierarchy -check -top spw_router $*; rename -top spw_router
  synth_xilinx -flatten -noiopad -top spw_router; opt_merge -share_all; opt_clean
  select -assert-none t:LD*; tee -q -o $cells stat"

awk '
  $1 ~ /^LUT[1-6]$/ { logic += $2 }
  $1 == "INV" { inverters += $2 }
  $1 ~ /^(RAM[0-9]|SRL)/ { memory += 4 * $2 }
  $1 ~ /^FD/ { registers += $2 }
  $1 ~ /^RAMB18/ { blocks += $2 / 2 }
  $1 ~ /^RAMB36/ { blocks += $2 }
  END {
    luts = logic + inverters + memory
    printf "%d LUTs (%d logic, %d inverters, %d memory), %d flip-flops, %.1f block RAMs\n",
      luts, logic, inverters, memory, registers, blocks
    exit !(logic > 0 && luts < 9245 && registers < 10411)
  }' "$cells"
