#!/usr/bin/env bash
# Has OpenSTA read each shipped .sdc file, on the gates of the module that it is named after. It fails
# on a name that matches nothing, a flip-flop with no clock, and any warning. The delays are made up,
# so it says nothing of timing.
set -euo pipefail
cd "$(dirname "$0")/../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
library=ci/checks/constraints/cells.lib

# Between them, these take every branch of the file. Any other file is read with its top's defaults.
declare -A variants=(
  [spw_codec]='CFG_BITCLK=10 CFG_BITCLK=1 CFG_BITCLK=8,CFG_DDROUT=1,CFG_SLOWCLK_10MHZ=1,CFG_SYNCRDCLK=0'
)

# synthesise FILE TOP SETTINGS
synthesise() {
  local sources
  sources=$(printf '%s\n' rtl/common/*.sv rtl/codec/*.sv "$(dirname "$1")"/*.sv | sort -u | xargs)
  yosys -q -p "read_verilog -defer -sv $sources; hierarchy -check -top $2 $(sed -E 's/([^=,]+)=([^,]+),?/-chparam \1 \2 /g' <<<"$3")
    rename -top $2; proc; opt_expr; memory_collect; memory_map; techmap; setattr -unset init; splitnets
    rename -wire -suffix _reg t:\$_DFF*; dfflibmap -liberty $library; techmap; opt_expr; opt_clean
    techmap -map ci/checks/constraints/gates.v; setundef -zero; opt_clean; write_verilog -noattr -noexpr -simple-lhs $work/netlist.v"
}

# reads FILE TOP SETTINGS
reads() {
  {
    echo "set library $library; set netlist $work/netlist.v; set constraints $1; set top $2"
    sed -E 's/([^=,]+)=([^,]+),?/set \1 \2; /g' <<<"$3"
    cat ci/checks/constraints/read.tcl
  } >"$work/run.tcl"
  sta -no_init -no_splash -exit "$work/run.tcl" >"$work/log" 2>&1
  [ "$(cat "$work/log")" = READ ]
}

for file in rtl/*/*.sdc; do
  top=$(basename "$file" .sdc)
  for settings in ${variants[$top]:-,}; do
    settings=${settings#,}
    synthesise "$file" "$top" "$settings"
    reads "$file" "$top" "$settings" || { cat "$work/log" >&2; echo "constraints: $file fails with $settings" >&2; exit 1; }
    echo "$file: read with ${settings:-the defaults}"
  done
  # One wrong name among right ones must be found.
  { cat "$file"; echo 'set_false_path -from [get_ports {RST_N NO_SUCH_PORT}]'; } >"$work/planted.sdc"
  if reads "$work/planted.sdc" "$top" "$settings" || ! grep -q 'NO_SUCH_PORT. matches nothing' "$work/log"; then
    cat "$work/log" >&2
    echo "constraints: a planted name that matches nothing was not found" >&2
    exit 1
  fi
done
