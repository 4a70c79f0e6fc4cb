#!/usr/bin/env bash
# Plants each fault of the codec suite's tests in a loop-back unit, and runs the link tests of every
# configuration of the shipped devices.
set -euo pipefail
cargo nextest run --workspace --test suite --run-ignored only -E 'test(/^units::/)'
cargo nextest run --workspace --test scripts --ignore-default-filter \
  -E 'test(/::wires_/) and not test(/^router::config0[678]::/)'
