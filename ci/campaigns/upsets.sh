#!/usr/bin/env bash
# The campaigns of docs/reference/upsets.md: samples of the plain codec and RMAP target, and every bit of the
# hardened ones at 100 moments. Then the hardened codec once Yosys has made gates of it.
set -euo pipefail
cd "$(dirname "$0")/../.."
spwsim=${SPWSIM:-target/debug/spwsim}
out=$(mktemp -d)
trap 'rm -rf "$out"' EXIT

campaign() { "$spwsim" upset --out "$out" --device "$@"; }

campaign codec --count 4000
campaign rmap-target --count 2000
campaign codec-hardened --exhaustive 100 --fail-under 100
campaign rmap-target-hardened --exhaustive 100 --fail-under 100

# The default parameters are those of configuration 10.
yosys -q -p "read_verilog -defer -sv rtl/common/*.sv rtl/hardened/*.sv; hierarchy -check -top spw_codec_hardened
  synth -flatten -run :fine; opt -fast -full; techmap; opt -fast; abc -fast; opt -fast
  splitnets; opt_clean -purge; write_verilog -noattr $out/gates.v"
cat >"$out/gates.yaml" <<END
top: spw_codec_hardened
sources: gates.v
setup: $PWD/cmd-scripts/setup/sysclk_30mhz_txclk_200mhz_slowclk_10mhz_rdclk_50mhz.cmd
END
sed -n '/^host:/,$p' rtl/hardened/codec.yaml >>"$out/gates.yaml"
campaign "$out/gates.yaml" --exhaustive 5 --fail-under 100

ci/checks/hardened.sh --area

# CI runs the suites in the default configurations. These have each other way to make the bit clock.
for configuration in 1 3 21 42 78 81; do
  "$spwsim" regress --device codec-hardened --config $configuration --out "$out"
done
"$spwsim" regress --device rmap-target-hardened --config 6 --out "$out"
