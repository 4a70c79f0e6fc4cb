#!/usr/bin/env bash
# The register blocks, headers and documents of the DMA hosts are what their models generate.
set -euo pipefail
cd "$(dirname "$0")/../.."

for model in rtl/host/spw_*.yaml; do
  "$SPWSIM" regmap "$model" --no-tb --check || {
    echo "run: spwsim regmap $model --no-tb" >&2
    exit 1
  }
done
echo "regmap: the generated files are up to date"
