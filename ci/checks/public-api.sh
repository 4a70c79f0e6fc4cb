#!/usr/bin/env bash
# Builds the API documentation without a warning, and holds what it lists to ci/public-api.txt.
# After a change that is meant, run this with SPWSIM_UPDATE=1 and review the difference.
set -euo pipefail
cd "$(dirname "$0")/../.."
pages=${CARGO_TARGET_DIR:-target}/doc

# Each item, and after it the fields, variants, constants and methods that are its own.
items() (
  cd "$pages"
  find spwsim_* -name '*.*.html' | LC_ALL=C sort | while read -r page; do
    grep -q 'http-equiv="refresh"' "$page" && continue
    members=$(sed 's/id="\(deref-methods\|trait-implementations\|synthetic-implementations\|foreign-impls\|implementors\).*//;T;q' "$page" |
      grep -o 'id="\(structfield\|variant\|associatedconstant\|method\|tymethod\)\.[A-Za-z0-9_]*"' | cut -d. -f2 | tr -d '"' | LC_ALL=C sort | xargs) || true
    echo "$(sed 's|/[a-z]*\.\([^/]*\)\.html$|::\1|; s|/|::|g' <<< "$page")${members:+: $members}"
  done | LC_ALL=C sort
)

rm -rf "$pages"
RUSTDOCFLAGS='-D warnings' cargo doc --locked --quiet --keep-going --no-deps --workspace --exclude spwsim
[ -z "${SPWSIM_UPDATE:-}" ] || items > ci/public-api.txt
items | diff -u ci/public-api.txt -
