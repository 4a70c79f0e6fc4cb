#!/usr/bin/env bash
# Lints and type-checks every Python file.
set -euo pipefail
cd "$(dirname "$0")/../.."

mapfile -t files < <(find benches ci examples sim-harness src tests -name '*.py' -not -path '*/target/*')
ruff check --no-cache "${files[@]}"
ruff format --no-cache --check "${files[@]}"
mypy --cache-dir /dev/null --ignore-missing-imports "${files[@]}"
