#!/usr/bin/env bash
# Builds the manual into target/book, and checks every link and anchor in it and in the pages at the top of the tree.
set -euo pipefail
cd "$(dirname "$0")/../.."
. ci/install.sh
install_for_manual

mdbook build docs 2> >(grep -v INFO >&2)
links=(lychee --offline --include-fragments --no-progress)
"${links[@]}" README.md CONTRIBUTING.md 'docs/**/*.md'
"${links[@]}" --exclude-path 404.html 'target/book/**/*.html'

status=0
while read -r page; do
  grep -qF "($page)" docs/SUMMARY.md || { echo "docs/SUMMARY.md lacks $page"; status=1; }
  grep -qF "($page)" docs/README.md || { echo "docs/README.md lacks $page"; status=1; }
done < <(cd docs && find guide reference design -name '*.md')

# Wider lines would have to be scrolled sideways. A link's target does not show, and a register model has its own words.
find README.md CONTRIBUTING.md docs -name '*.md' ! -name '*_register_description.md' -print0 | LC_ALL=C.UTF-8 xargs -0 perl -CSD -ne '
  chomp; s/\]\([^)]*\)/]/g;
  if (length > 160) { print "$ARGV:$.: wider than 160 characters\n"; $wide = 1 }
  close ARGV if eof;
  END { exit $wide }' || status=1
exit $status
