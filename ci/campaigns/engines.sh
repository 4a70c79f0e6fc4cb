#!/usr/bin/env bash
# Holds Verilator's verdicts against those of GHDL and Icarus, and lets a simulator hang.
#
#   ci/campaigns/engines.sh [SIMULATOR:DEVICE:CONFIGURATION...]      SPWSIM names the command
#
# By default it takes the VHDL codec with each kind of front end, and the Verilog codec.
set -euo pipefail
cd "$(dirname "$0")/../.."

if [ -z "${SPWSIM:-}" ]; then
  cargo build --release
  SPWSIM=$(realpath "${CARGO_TARGET_DIR:-target}/release/spwsim")
fi
[ $# -gt 0 ] || set -- ghdl:codec-vhdl:{2,3} icarus:codec:1
out=$(mktemp -d)
trap 'rm -rf "$out"' EXIT

for trial in "$@"; do
  IFS=: read -r reference device config <<<"$trial"
  for simulator in verilator "$reference"; do
    "$SPWSIM" regress --device "$device" --config "$config" --simulator "$simulator" --out "$out/run" >"$out/log" ||
      { cat "$out/log"; exit 1; }
    grep -hE '^(PASSED|FAILED|SKIPPED) ' "$out"/run/config*.log >"$out/$simulator"
  done
  diff "$out/verilator" "$out/$reference"
  echo "$trial: the same $(wc -l <"$out/verilator") verdicts"
done

cat >"$out/spin.vhd" <<'VHDL'
entity spin is port (a : in bit; y : out bit); end;
architecture endless of spin is begin
  process (a) begin while a = '1' loop end loop; y <= a; end process;
end;
VHDL
echo 'module spin(input a, output reg y = 0); always @(a) while (a) y = a; endmodule' >"$out/spin.v"
printf '%s\n' INDEPENDENT_CASES 'TB REF hangs' 'UUT_PORT a POKE 1' 'UUT_PORT y VAL_BECOMES 1 us 1 ns 1' \
  'TB REF passes' 'UUT_PORT y VAL_NOW_EQUALS 0' >"$out/spin.cmd"
for pair in ghdl:vhd icarus:v; do
  echo "{kind: custom, top: spin, sources: [spin.${pair#*:}], inputs: {a: 0}}" >"$out/device.yaml"
  SPWSIM_CACHE=$out/cache "$SPWSIM" run "$out/spin.cmd" --device "$out/device.yaml" --simulator "${pair%:*}" >"$out/log" || true
  grep -q 'endless loop' "$out/log" && grep -q '1 passed, 1 failed' "$out/log" || { cat "$out/log"; exit 1; }
  if grep -qsa "$out/cache.*spwsim[.]vpi" /proc/[0-9]*/cmdline; then
    echo "${pair%:*} is still running"
    exit 1
  fi
  echo "${pair%:*}: a hang fails one case"
done
