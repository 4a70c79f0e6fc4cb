#!/usr/bin/env bash
# Plants faults of recovery and start-up in the codec, most of which show in one clock cycle alone,
# and prints the scenario in which `explore` finds each. It fails on a miss, except for the one that
# docs/reference/explore.md gives as a limit.
#
#   explore.sh [SEED]
set -euo pipefail
cd "$(dirname "$0")/../.."
spwsim=$(realpath "${SPWSIM:-target/debug/spwsim}")
seed=${1:-1}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
failed=0

# plant FAULT MODULE TEXT REPLACEMENT [DECLARATIONS]: the declarations go before the first `assign`.
plant() {
  local fault=$1 file=rtl/codec/spw_$2.sv text=$3 replacement=$4 source status=0
  cp -r rtl cmd-scripts "$work"
  source=$(<"$file")
  if [[ $source != *"$text"* ]]; then
    echo "explore: $file no longer holds '$text', so '$fault' cannot be planted" >&2
    exit 1
  fi
  source=${source/"$text"/"$replacement"}
  printf '%s\n' "${source/"  assign "/"${5:-}  assign "}" >"$work/$file"
  (cd "$work" && "$spwsim" explore --config 10 --seed "$seed" --scenarios 2000) >"$work/log" 2>&1 || status=$?
  if [ $status = 1 ]; then
    printf 'scenario %-5s %s\n' "$(sed -n 's/^Scenario \([0-9]*\) failed.*/\1/p' "$work/log")" "$fault"
    # The script must blame the fault, and not the sound codec.
    "$spwsim" run "$work/spwsim-out/explore-$seed.cmd" --config 10 --seed "$seed" >/dev/null || {
      echo "explore: that script fails without the fault too" >&2
      failed=1
    }
  else
    printf 'MISSED         %s\n' "$fault"
    tail -n 3 "$work/log" >&2
    [[ $status = 0 && -n ${known_limit:-} ]] || failed=1
  fi
}

# took CONDITION: declares took_q, which is high in the cycle after the transmitter takes such an N-Char.
took() { echo "logic took_q; always_ff @(posedge tx_clk_i) took_q <= tx_take_i && $1;"; }
spill="open_q && !closing_q && !tx_running_i"

plant "a first byte taken in the last cycle of Run leaves its tail to be sent" tx_queue \
  "$spill" "$spill && !took_q" "$(took '!open_q')"
plant "an EOP taken in the last cycle of Run loses the next packet" tx_queue \
  "$spill" "(open_q || took_q) && !closing_q && !tx_running_i" "$(took "tx_data_o == 9'h100")"
plant "an EEP taken in the last cycle of Run loses the next packet" tx_queue \
  "$spill" "(open_q || took_q) && !closing_q && !tx_running_i" "$(took "tx_data_o == 9'h101")"
plant "an EEP does not end the tail that is dropped" tx_queue "empty || !head[8]" "empty || head != 9'h100"
plant "a tail that the host writes late is sent" tx_queue "empty || !head[8]" "!empty && !head[8]"
plant "a write in the last cycle of Run is lost" codec_core "(TX_WRITE)" "(TX_WRITE && !(running && resetting))"
plant "a write in the last cycle of Connecting is lost" codec_core \
  "(TX_WRITE)" "(TX_WRITE && !(granting && got_fct && !running))"
plant "a cut packet is not closed if the host reads it after the next has come" rx_buffer \
  "stored ? !head_follows :" "stored ? 1'b0 :"
plant "a byte read in the cycle that the connection ends opens no packet" rx_buffer \
  "in_packet_q <= !rd_data_o[8];" "in_packet_q <= !rd_data_o[8] && unused_for_q != 2'b01;"
known_limit=1 plant "a disconnect in the cycle that ErrorWait ends locks the link up" link_fsm \
  "proceed = enabled;" "proceed = enabled && !locked_q;" \
  "logic locked_q = 0; always_ff @(posedge clk_i) if (disconnect_i && after_12us8 && listening_o && !ready) locked_q <= 1;"
plant "a line that rests with one wire high is a disconnect" disconnect "high_q[Stages-2:0], rose_q" "high_q[Stages-2:0], rx_rst_ni"

exit $failed
