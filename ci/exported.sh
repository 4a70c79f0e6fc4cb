#!/usr/bin/env bash
# Reads what `spwsim export` has written with the tools that it is meant for: the core file with
# FuseSoC, and the CI templates with their schemas and, if it is installed, actionlint.
#
#   ci/exported.sh DIR
set -euo pipefail
tree=$(realpath "${1?usage: ci/exported.sh DIR}")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

if ! command -v fusesoc > /dev/null || ! command -v check-jsonschema > /dev/null; then
  python3 -m venv tools
  tools/bin/pip install --quiet --disable-pip-version-check check-jsonschema==0.40.0 fusesoc==2.4.7
  PATH=$work/tools/bin:$PATH
fi

check-jsonschema --builtin-schema vendor.github-workflows "$tree/ci/templates/github.yml"
check-jsonschema --builtin-schema vendor.gitlab-ci --data-transform gitlab-ci "$tree/ci/templates/gitlab.yml"
if command -v actionlint > /dev/null; then
  actionlint "$tree/ci/templates/github.yml"
else
  echo "actionlint: SKIPPED: it is not installed"
fi

cat > project.core <<'END'
CAPI=2:
name: ::project
filesets:
  rtl: {depend: ["spwsim:rtl:spacewire"]}
targets:
  router: {filesets: [rtl], toplevel: spw_router, default_tool: verilator, tools: {verilator: {mode: lint-only}}}
  vhdl: {filesets: [rtl], toplevel: spwos_stream, default_tool: ghdl, flags: {spwsim_vhdl: true}}
END

# Elaborates a target, with its default tool, from the files that FuseSoC gathers for it.
elaborate() {
  local core=$1 target=$2
  XDG_CACHE_HOME=$work fusesoc --cores-root "$tree" --cores-root . run --build --target "$target" "$core" > log 2>&1 ||
    { cat log; exit 1; }
  echo "FuseSoC: the target $target of $core builds"
}
for target in $(sed -n '/^targets:/,$ s/^  \([a-z_]*\):.*/\1/p' "$tree/spwsim.core"); do
  elaborate spwsim:rtl:spacewire "$target"
done
elaborate project router
elaborate project vhdl
