# GitLab CI: a regression of your core over four machines. Copy this to .gitlab-ci.yml, set DEVICE,
# and set the variable SPWSIM_DEB_URL to where you keep the package that ci/deb.sh builds.
variables:
  DEVICE: device.yaml
  SPWSIM_CACHE: $CI_PROJECT_DIR/.spwsim-cache

default:
  image: debian:12
  before_script:
    - apt-get update && apt-get install -y ca-certificates curl
    - curl -fsSL -o /tmp/spwsim.deb "$SPWSIM_DEB_URL" && apt-get install -y /tmp/spwsim.deb

shard:
  parallel: 4
  cache:
    key: spwsim-$CI_NODE_INDEX
    paths: [.spwsim-cache]
  script:
    - spwsim regress --device "$DEVICE" --strict --cover --shard "$CI_NODE_INDEX/$CI_NODE_TOTAL" --out "shard-$CI_NODE_INDEX"
  artifacts:
    when: always
    paths: [shard-*]

verdict:
  needs: [shard]
  when: always
  script:
    - spwsim merge shard-* --out spwsim-out
  coverage: '/Coverage: lines.*?(\d+\.\d+)%/'
  artifacts:
    when: always
    paths: [spwsim-out]
    reports:
      junit: spwsim-out/junit.xml
      coverage_report: {coverage_format: cobertura, path: spwsim-out/cobertura.xml}
