# GitHub Actions: a regression of your core over four machines. Copy this to
# .github/workflows/spwsim.yml, and set the two values below.
name: spwsim
on: [push, pull_request]

env:
  DEVICE: device.yaml
  # Where you keep the package that ci/deb.sh builds.
  SPWSIM_DEB: ${{ vars.SPWSIM_DEB_URL }}
  SPWSIM_CACHE: /tmp/spwsim-cache

jobs:
  shard:
    runs-on: ubuntu-latest
    container: debian:12
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - &install
        name: Install spwsim
        run: |
          apt-get update && apt-get install -y ca-certificates curl git
          curl -fsSL -o /tmp/spwsim.deb "$SPWSIM_DEB" && apt-get install -y /tmp/spwsim.deb
      - uses: actions/checkout@v4
      - uses: actions/cache@v4
        with:
          path: /tmp/spwsim-cache
          key: spwsim-${{ matrix.shard }}-${{ github.sha }}
          restore-keys: spwsim-${{ matrix.shard }}-
      - run: spwsim regress --device "$DEVICE" --strict --cover --shard ${{ matrix.shard }}/4 --out shard
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: shard-${{ matrix.shard }}
          path: shard

  verdict:
    needs: shard
    if: always()
    runs-on: ubuntu-latest
    container: debian:12
    permissions:
      checks: write
    steps:
      - *install
      - uses: actions/download-artifact@v4
        with:
          pattern: shard-*
      - run: spwsim merge shard-* --out spwsim-out
      - name: Publish coverage
        if: always()
        run: sed 's/^/    /' spwsim-out/cov_summary.txt >> "$GITHUB_STEP_SUMMARY"
      - name: Publish JUnit
        uses: mikepenz/action-junit-report@v5
        if: always()
        with:
          report_paths: spwsim-out/junit.xml
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: spwsim-out
          path: spwsim-out
