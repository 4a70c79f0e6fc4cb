#!/usr/bin/env bash
# Runs the shipped regressions on Debian 13 and on the newest Verilator, and holds their verdicts
# against those of the installed one. It also prints each version's coverage counts.
#
#   ci/campaigns/verilators.sh [DEVICE:FIRST-LAST...]      such as codec:1-84
#
# SPWSIM names the command, and NEWEST_VERILATOR a Verilator; without that, micromamba installs one.
# Debian 13 needs root, as ci/in-debian13.sh says.
set -euo pipefail
cd "$(dirname "$0")/../.."

target=$(realpath -m "${CARGO_TARGET_DIR:-target}")
if [ -z "${SPWSIM:-}" ]; then
  cargo build --release
  SPWSIM=$target/release/spwsim
fi
if [ -z "${NEWEST_VERILATOR:-}" ]; then
  command -v micromamba >/dev/null || { echo "set NEWEST_VERILATOR, or install micromamba"; exit 2; }
  micromamba create --yes --quiet --prefix "$target/verilator" --channel conda-forge \
    --no-deps verilator libstdcxx libgcc
  NEWEST_VERILATOR=$target/verilator/bin/verilator
fi
[ $# -gt 0 ] || set -- codec:9-10 codec-vhdl:3-3 node:1-1 rmap-target:1-1 router:4-4
out=$target/verilators
rm -rf "$out"
mkdir -p "$out"
cp "$SPWSIM" "$out/spwsim"

# Naming the tool keeps the command from using the model that is linked into it.
installed() { VERILATOR=verilator "$out/spwsim" "$@"; }
debian13() { ci/in-debian13.sh env VERILATOR=verilator "$out/spwsim" "$@"; }
newest() { VERILATOR=$NEWEST_VERILATOR "$out/spwsim" "$@"; }

for trial in "$@"; do
  for tools in installed debian13 newest; do
    $tools regress --device "${trial%:*}" --config-range "${trial#*:}" --confirm none --out "$out/run" >"$out/log" ||
      { cat "$out/log"; exit 1; }
    grep -hE '^(PASSED|FAILED|SKIPPED) ' "$out"/run/config*.log | cut -d: -f1 >"$out/$tools"
    rm -r "$out/run"
    diff "$out/installed" "$out/$tools"
  done
  echo "$trial: the same $(wc -l <"$out/installed") verdicts"
done

for tools in installed debian13 newest; do
  $tools doctor | grep -i '^verilator'
  $tools regress --device rmap-target --config 1 --cover --out "$out/run" | grep -iE 'coverage|%'
done
