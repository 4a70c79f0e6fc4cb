#!/usr/bin/env bash
# Synthesises configurations of the codec for iCE40 and fails on a latch, a logic loop, or more
# LUTs than a configuration's limit.
#
#   synthesis.sh [--timing] [CONFIGURATION...]
#
# --timing also places and routes each one with nextpnr-ice40 and prints its clock rates.
set -euo pipefail
cd "$(dirname "$0")/../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

declare -A lut_limit=([5]=357 [10]=469)

timing=false
if [ "${1:-}" = --timing ]; then
  timing=true
  shift
fi
# Between them: every way to make the bit clock, SDR and DDR, pipelining, and the large buffer.
[ $# -gt 0 ] || set -- 5 10 21 42 78 81

# The Yosys settings for an entry of the matrix, with mode names turned into numbers.
settings() {
  local entry name value
  entry=$(sed -n "/^  - id: $1\$/{n;s/.*parameters: {\(.*\)}/\1/p}" cmd-scripts/codec.yaml)
  if [ -z "$entry" ]; then
    echo "synthesis: cmd-scripts/codec.yaml has no configuration $1 with a parameters line" >&2
    return 2
  fi
  tr , '\n' <<<"$entry" | while IFS=': ' read -r name value; do
    [[ $value =~ ^[0-9]+$ ]] || value=$(sed -n "s/^ *$value: //p" rtl/codec/device.yaml)
    printf ' -chparam %s %s' "$name" "$value"
  done
}

# elaborate SOURCES TOP SETTINGS [COMMANDS]: fails on a latch or a loop, then runs the commands.
elaborate() {
  yosys -q -p "read_verilog -defer -sv $1; hierarchy -check -top $2 $3; rename -top $2; proc; flatten
    select -assert-none t:*latch* t:\$sr; check -assert; ${4:-}"
}

cells() { awk -v kind="^$1" '$1 ~ kind { total += $2 } END { print total + 0 }' "$work/cells"; }

echo 'module latched(input open, d, output reg q); always @* if (open) q = d; endmodule' >"$work/latched.v"
if elaborate "$work/latched.v" latched "" 2>"$work/log" || ! grep -q 'selection is not empty' "$work/log"; then
  cat "$work/log" >&2
  echo "synthesis: the latch check did not find a planted latch" >&2
  exit 1
fi

failed=0
for configuration; do
  chosen=$(settings "$configuration")
  elaborate "rtl/common/*.sv rtl/codec/*.sv" spw_codec "$chosen" \
    "synth_ice40 -top spw_codec -json $work/netlist.json; tee -q -o $work/cells stat"
  luts=$(cells SB_LUT4)
  limit=${lut_limit[$configuration]:-}
  echo "configuration $configuration: $luts LUT4${limit:+ (limit $limit)}, $(cells SB_DFF) flip-flops, $(cells SB_RAM) RAMs"
  if [ "$luts" = 0 ] || [ "$luts" -gt "${limit:-$luts}" ]; then
    echo "synthesis: configuration $configuration is outside its LUT limit" >&2
    failed=1
  fi
  if $timing; then
    nextpnr-ice40 --hx8k --package ct256 --json "$work/netlist.json" --seed 1 --freq 100 \
      --timing-allow-fail --quiet --log "$work/route.log" 2>"$work/log" || { cat "$work/log" >&2; exit 1; }
    # The last figure for each clock is the one after routing.
    sed -n "s/.*Max frequency for clock *'\([^\$']*\).*': \([0-9.]*\) MHz.*/\1 \2/p" "$work/route.log" |
      awk '{ rate[$1] = $2 } END { for (clock in rate) printf "  %s: %.0f MHz\n", clock, rate[clock] }' | sort
  fi
done
exit $failed
