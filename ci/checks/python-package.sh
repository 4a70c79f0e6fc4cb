#!/usr/bin/env bash
# Runs the Python package's tests and its three examples. ci/campaigns/wheel.sh tests the wheel itself.
set -euo pipefail
cd "$(dirname "$0")/../.."
. ci/bindings.sh
stage_python
out=$(mktemp -d)
trap 'rm -rf "$out"' EXIT
export PYTHONDONTWRITEBYTECODE=1 PYTEST_ADDOPTS='-q -p no:cacheprovider'

(cd "$out" && python -m mypy.stubtest spwsim._native)
python examples/python/tour.py
(cd examples/pytest && pytest -n 2)
for simulator in icarus ghdl; do
  python examples/cocotb/echo_bench.py $simulator "$out/$simulator" > "$out/log" 2>&1 || { cat "$out/log"; exit 1; }
done
PYTEST_ADDOPTS= pytest -q -p no:cacheprovider -n 3 sim-harness/python/tests
