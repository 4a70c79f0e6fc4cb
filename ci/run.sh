#!/usr/bin/env bash
# Installs what is missing, builds spwsim, and runs the codec's suite in every configuration.
# Arguments go to `spwsim regress`.
set -euo pipefail
cd "$(dirname "$0")/.."
. ci/install.sh

install_for_building
cargo run --release --locked -- regress "$@"
