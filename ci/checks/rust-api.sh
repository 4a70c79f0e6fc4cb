#!/usr/bin/env bash
# Tests the Rust API from a crate outside the workspace, with the workspace's versions of everything.
set -euo pipefail
cd "$(dirname "$0")/../.."
CARGO_TARGET_DIR=$(realpath "${CARGO_TARGET_DIR:-target}")
export CARGO_TARGET_DIR
cp Cargo.lock examples/rust-api/
cd examples/rust-api
cargo fmt --check
cargo nextest run
