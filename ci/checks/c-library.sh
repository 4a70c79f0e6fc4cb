#!/usr/bin/env bash
# Installs the C library, and runs its example and its tests against that installation.
set -euo pipefail
cd "$(dirname "$0")/../.."
. ci/bindings.sh
stage_c
out=$(mktemp -d)
trap 'rm -rf "$out"' EXIT
# The library must find the command that is installed with it.
unset SPWSIM

make --silent -C examples/c OUT="$out" test
read -r -a flags < <(pkg-config --cflags --libs spwsim)
cc -std=c99 -Wall -Wextra -Werror -pedantic -o "$out/calls" sim-harness/c/tests/calls.c "${flags[@]}"
"$out/calls"

# The header is C++ too, and declares just what the library has.
c++ -Wall -Wextra -Werror -fsyntax-only -x c++ sim-harness/c/include/spwsim.h
diff <(grep -o '^[a-z].*spwsim_[a-z_]*(' sim-harness/c/include/spwsim.h | grep -v typedef | grep -o 'spwsim_[a-z_]*($' | tr -d '(' | sort) \
  <(nm -D --defined-only --format=just-symbols "$built/libspwsim_c.so" | sort)
