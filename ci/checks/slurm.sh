#!/usr/bin/env bash
# A job array on a real single-node Slurm gives the verdict of one run, good or bad.
set -euo pipefail
cd "$(dirname "$0")/../.."

if [ "$(id -u)" != 0 ] || ! unshare --net true 2>/dev/null; then
  echo "slurm: SKIPPED: starting Slurm needs root and a network namespace"
  exit 0
fi
[ -n "${SLURM_CONF:-}" ] || exec ci/with-slurm.sh bash "$0"

out=$(mktemp -d)
trap 'rm -rf "$out"' EXIT
echo 'TB CHECK (CONFIG != 10)' > "$out/a script.cmd"
array() { ci/templates/slurm.sh "$@" > "$out/verdict" || echo "exit $?" >> "$out/verdict"; }
says() { grep -q "$1" "$out/verdict" || { cat "$out/verdict"; exit 1; }; }

array regress 2 "$out/regress" --config-range 9-10 --script "$out/a script.cmd" --no-rerun
says 'FAILED: 1 passed, 1 failed'
says 'exit 1'
array explore 2 "$out/explore" --scenarios 2
says 'seed 2: exit 0'

echo 'module core(input clk, input [1:0] a, output reg [1:0] y); always @(posedge clk) y <= a + 1; endmodule' > "$out/core.v"
echo '{kind: custom, top: core, sources: core.v, clocks: {SYSCLK: 10 MHz}, inputs: {clk: SYSCLK, a: 0}}' > "$out/core.yaml"
printf 'TB WAIT 1 us\nUUT_PORT y CHECK_VALUE 1\n' > "$out/weak.cmd"
array mutate 2 "$out/mutate" --device "$out/core.yaml" --script "$out/weak.cmd" --count 8 --batch 4 \
  --proof-time 0 --fail-under 100
says ' killed: [1-7] killed, [1-7] survived'
says 'exit 1'
echo "slurm: the job arrays gave the right verdicts"
