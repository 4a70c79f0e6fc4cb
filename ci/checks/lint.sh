#!/usr/bin/env bash
# Lints every shipped SystemVerilog top with all of Verilator's warnings on.
#
# Each line of rtl/*/lint.txt is one elaboration: `TOP [package.sv | -GName=value ...]`. Modules
# are found by file name in the rtl/ folders. With arguments, only those lists are read.
set -euo pipefail
cd "$(dirname "$0")/../.."

lists=("$@")
[ $# -gt 0 ] || lists=(rtl/*/lint.txt)
search=()
for folder in rtl/*/; do search+=(-y "$folder"); done

failed=0
count=0
for list in "${lists[@]}"; do
  while read -r -a words || [ ${#words[@]} -gt 0 ]; do
    case ${words[0]:-#} in '#'*) continue ;; esac
    top=${words[0]}
    count=$((count + 1))
    if ! verilator --lint-only -Wall "${search[@]}" --top-module "$top" "${words[@]:1}" "$top.sv"; then
      echo "$list: lint failed: ${words[*]}" >&2
      failed=1
    fi
  done <"$list"
done
[ $failed = 0 ] && echo "lint: $count elaborations are clean"
