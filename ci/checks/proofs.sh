#!/usr/bin/env bash
# Proves the codec's state order and credit bounds by induction with Yosys. Each proof is then run
# on a copy of the RTL with a planted fault, and must find a trace from reset that shows it.
set -euo pipefail
cd "$(dirname "$0")/../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
failed=0

# induct RTL TOP [PARAMETER=VALUE...]: prints proved, refuted or undecided.
induct() {
  local rtl=$1 top=$2 parameter settings=""
  shift 2
  for parameter; do settings+=" -chparam ${parameter/=/ }"; done
  yosys -p "read_verilog -defer -sv -formal $rtl/common/*.sv $rtl/codec/*.sv $rtl/codec/formal/$top.sv
    hierarchy -top $top $settings; prep -flatten -top $top; async2sync; dffunmap; opt_expr -fine; wreduce; opt_clean
    select -assert-min 1 t:\$assert
    sat -tempinduct -prove-asserts -set-assumes -maxsteps 24" >"$work/log" 2>&1 || true
  if grep -q 'Induction step proven: SUCCESS' "$work/log"; then
    echo proved
  elif grep -q 'model found for base case: FAIL' "$work/log"; then
    echo refuted
  else
    echo undecided
  fi
}

# expect WANTED NAME RTL TOP [PARAMETER=VALUE...]
expect() {
  local wanted=$1 name=$2 result
  shift 2
  result=$(induct "$@")
  printf '%-9s %s\n' "$result" "$name"
  if [ "$result" != "$wanted" ]; then
    tail -n 30 "$work/log" >&2
    echo "proofs: $name should be $wanted" >&2
    failed=1
  fi
}

prove() { expect proved "$1 ${*:3}" rtl "${@:2}"; }

# refute FAULT MODULE TEXT REPLACEMENT TOP [PARAMETER=VALUE...]
refute() {
  local fault=$1 file=codec/$2.sv text=$3 replacement=$4 source
  shift 4
  rm -rf "$work/rtl"
  mkdir "$work/rtl"
  cp -r rtl/common rtl/codec "$work/rtl"
  source=$(<"rtl/$file")
  if [[ $source != *"$text"* ]]; then
    echo "proofs: rtl/$file no longer holds '$text', so '$fault' cannot be planted" >&2
    exit 1
  fi
  printf '%s\n' "${source/"$text"/"$replacement"}" >"$work/rtl/$file"
  expect refuted "  with a fault: $fault" "$work/rtl" "$@"
}

# A timer of two ticks keeps the traces to the planted faults short.
for ticks in 64 32 2; do prove T.EXC.ERW.1 prove_states Entered=1 ResetTicks=$ticks; done
refute "an error in Ready leads to ErrorWait" spw_link_fsm \
  "(fail) reached_q <= '0" "(fail) reached_q <= 5'(ready && !sending_o)" prove_states Entered=1 ResetTicks=2

for ticks in 64 32 2; do prove T.EXC.RDY.1 prove_states Entered=2 ResetTicks=$ticks; done
refute "ErrorWait is skipped" spw_link_fsm \
  "{reached_q[3:0], 1'b1}" "{reached_q[3:1], 2'b11}" prove_states Entered=2 ResetTicks=2

prove "Rev.1 states" prove_states Rev1=1
refute "a disable acts in Run alone" spw_link_fsm "(Rev1 || running_o)" "running_o" prove_states Rev1=1 ResetTicks=2
refute "Run needs no FCT sent" spw_link_fsm "(fct_sent_i || !Rev1)" "1" prove_states Rev1=1 ResetTicks=2

for bits in 4 7; do prove "transmit credit" prove_tx_credit FctBits=$bits; done
refute "N-Chars go without credit" spw_tx_encoder "has_credit_i && " "" prove_tx_credit
refute "64 is not too much" spw_tx_credit "|| unspent_fcts[FctBits-1:3] != '0" "|| unspent_fcts > 8" prove_tx_credit
refute "a burst wraps the count" spw_tx_credit "[FctBits-1:3] != '0" "[3]" prove_tx_credit FctBits=7

prove "receive credit" prove_rx_credit Pipeline=0 AddrWidth=5
prove "receive credit" prove_rx_credit Pipeline=1 AddrWidth=5
prove "receive credit" prove_rx_credit Pipeline=0 AddrWidth=10
refute "one place too many is granted" spw_rx_credit "(64 + " "(63 + " prove_rx_credit
refute "an eighth FCT is granted" spw_rx_credit "AddrWidth <= 5" "1" prove_rx_credit AddrWidth=10

prove "receive overrun" prove_rx_overrun
refute "N-Chars are stored without credit" spw_rx_filter "has_credit && " "" prove_rx_overrun

exit $failed
