#!/usr/bin/env bash
# Runs the campaigns that are too long for ci/test.sh: those that are named, or else all.
#
#   ci/campaigns.sh [NAME...]      each is ci/campaigns/NAME.sh
set -euo pipefail
cd "$(dirname "$0")/.."
. ci/install.sh

install_for_testing
[ $# -gt 0 ] || set -- $(basename -s .sh ci/campaigns/*.sh)
failed=()
for name in "$@"; do
  echo "== [$SECONDS s] $name"
  bash "ci/campaigns/$name.sh" || failed+=("$name")
done
[ ${#failed[@]} = 0 ] || { echo "FAILED: ${failed[*]}"; exit 1; }
