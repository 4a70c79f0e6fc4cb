#!/usr/bin/env bash
# Installs what is missing, then runs every lint, proof, gate and test.
set -euo pipefail
cd "$(dirname "$0")/.."
. ci/install.sh

step() {
  echo "== [$SECONDS s] $*"
  "$@"
}

step install_for_testing
step cargo fmt --all --check
step cargo clippy --locked --workspace --all-targets -- -D warnings
step cargo nextest run --locked --workspace --no-run
SPWSIM=$(realpath "${CARGO_TARGET_DIR:-target}/debug/spwsim")
export SPWSIM
for check in ci/checks/*.sh; do
  step bash "$check"
done
step cargo test --locked --workspace --doc --quiet
# ci/campaigns/vhdl-confirmed.sh replays the VHDL codec's passing cases too.
SPWSIM_CONFIRM=failures step cargo nextest run --locked --workspace
