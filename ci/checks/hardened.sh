#!/usr/bin/env bash
# Fails if the hardened RTL is out of date, or if Yosys takes away any flip-flop of it.
#
#   hardened.sh [--area]
#
# --area also maps the RMAP target, and prints the area of all four tops.
set -euo pipefail
cd "$(dirname "$0")/../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

python3 rtl/hardened/harden.py --check

# cells FOLDER TOP COMMANDS: lists what the commands leave. The folder has the hardened RTL.
cells() {
  yosys -q -w 'Resizing cell port' -w 'Replacing memory' -p "
    read_verilog -defer -sv rtl/common/*.sv rtl/codec/*.sv rtl/rmap/*.sv $1/*.sv
    hierarchy -check -top $2; $3; setattr -unset keep_hierarchy; flatten; tee -q -o $work/cells stat"
}

count() { awk -v kind="$1" '$1 ~ kind { total += $2 } END { print total + 0 }' "$work/cells"; }

# survives FOLDER TOP SYNTHESIS: whether as many flip-flops come out as the source has outside its RAMs.
# One that is tied to a constant holds no state, and does not count.
survives() {
  cells "$1" "$2" "proc; flatten; opt_clean; memory -nomap; simplemap; opt_expr -fine; opt_clean; opt_dff; opt_clean"
  local written kept
  written=$(count '^[$]_.*DFF')
  cells "$1" "$2" "$3"
  kept=$(count 'DFF')
  echo "$2: $kept flip-flops, of $written in the source"
  [ "$written" -gt 0 ] && [ "$kept" = "$written" ]
}

# Yosys's generic flow, but with memories left as they are.
generic="synth -flatten -run :fine; opt -fast -full; techmap; opt -fast; abc -fast; opt -fast"
survives rtl/hardened spw_codec_hardened synth_ice40
survives rtl/hardened spw_rmap_node_hardened "$generic"

cp -r rtl/hardened "$work/merged"
sed -i '/(\* keep \*)/d' "$work/merged/spw_triple_register.sv"
if survives "$work/merged" spw_codec_hardened "$generic" >/dev/null; then
  echo "hardened: the check did not notice copies that were merged" >&2
  exit 1
fi

[ "${1:-}" = --area ] || exit 0
for top in spw_codec{,_hardened}; do
  cells rtl/hardened "$top" synth_ice40
  echo "$top on iCE40: $(count SB_LUT4) LUT4, $(count SB_DFF) flip-flops, $(count SB_RAM) RAMs"
done
for top in spw_rmap_node{,_hardened}; do
  cells rtl/hardened "$top" "synth_xilinx -flatten"
  # Inverters and distributed RAM take LUTs too.
  luts=$(($(count '^(LUT[1-6]|INV|SRL)') + 4 * $(count '^RAM[0-9]')))
  echo "$top on Xilinx: $luts LUTs, $(count '^FD') flip-flops, $(count '^RAMB') block RAMs"
done
