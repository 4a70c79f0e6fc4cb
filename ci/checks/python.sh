#!/usr/bin/env bash
# Lints every Python file, and type-checks all but the package's tests.
set -euo pipefail
cd "$(dirname "$0")/../.."

mapfile -t files < <(find benches ci examples rtl sim-harness src tests -name '*.py' -o -name '*.pyi' | grep -v /target/)
ruff check --no-cache "${files[@]}"
ruff format --no-cache --check "${files[@]}"
cache=$(mktemp -d)
trap 'rm -rf "$cache"' EXIT
export MYPYPATH=sim-harness/python
mypy --cache-dir "$cache" --strict -p spwsim
mapfile -t others < <(printf '%s\n' "${files[@]}" | grep -v ^sim-harness/python/)
mypy --cache-dir "$cache" --ignore-missing-imports "${others[@]}"
