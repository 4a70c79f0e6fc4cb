#!/usr/bin/env bash
# A full disk and a read-only cache each end in a clear error, and spoil no later run.
# They are real file systems, in a mount namespace of this script's own.
set -euo pipefail

if [ "${1:-}" != inside ]; then
  if ! unshare --map-root-user --mount true 2>/dev/null; then
    echo "disks: SKIPPED: mounting a small disk needs a user namespace"
    exit 0
  fi
  work=$(mktemp -d)
  trap 'rm -rf "$work"' EXIT
  unshare --map-root-user --mount bash "$0" inside "$work"
  exit
fi
cd "$2"
mkdir disk
mount -t tmpfs -o size=4k none disk

# Runs spwsim, which must exit with that status and say that.
expect() {
  local wanted=$1 text=$2 status=0
  shift 2
  "${SPWSIM:-spwsim}" "$@" > log 2>&1 || status=$?
  [ $status = "$wanted" ] && grep -q -- "$text" log && return
  cat log
  echo "disks: spwsim $* should exit $wanted and say \"$text\"; it exited $status"
  exit 1
}
resize() { mount -o "remount,$1" -t tmpfs none disk; }
absent() { [ ! -e "$1" ] || { echo "disks: $1 was left behind"; exit 1; }; }

echo 'module core #(parameter N = 1) (input clk, output reg [31:0] n);
  always @(posedge clk) n <= n * 1103515245 + N; endmodule' > core.v
echo '{kind: custom, top: core, sources: core.v, scripts: a.cmd, clocks: {SYSCLK: 100 MHz},
  inputs: {clk: SYSCLK}, configurations: [{}, {parameters: {N: 3}}]}' > device.yaml
printf 'TB WAIT 500 us\nTB CHECK ON\n' > a.cmd
run=(run a.cmd --device device.yaml)

expect 2 'No space left' regress --device device.yaml --config 1 --out disk/out
absent disk/out/results.json
rm -r disk/out
for size in 4k 64k; do
  resize size=$size
  for waves in disk/a.vcd disk/a.fst; do
    expect 2 'cannot write the waves' "${run[@]}" --waves $waves
    absent $waves
  done
done
echo 'TB TRANSACTION_LOG disk/a.csv' | cat - a.cmd > logging.cmd
head -c 64k /dev/zero > disk/ballast 2> /dev/null || true
expect 1 'No space left' run logging.cmd --device device.yaml
expect 2 'No space left' export disk/tree
rm -r disk/*

# The runtime takes long to compile, so it comes from the usual cache.
ln -s "$("${SPWSIM:-spwsim}" doctor | sed -n 's/^cache  *//p')/runtime" disk/runtime
export SPWSIM_CACHE=$PWD/disk
for size in 4k 32k 64k 128k; do
  resize size=$size
  expect 2 'No space left' "${run[@]}"
done
resize size=64m
expect 0 '^PASSED: ' "${run[@]}"

resize ro
expect 0 '^PASSED: ' "${run[@]}"
expect 2 'Read-only file system' "${run[@]}" --config 2
echo "disks: full disks and a read-only cache end cleanly"
