name: CI
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
jobs:
  check:
    runs-on: ubuntu-24.04
    container: debian:12
    timeout-minutes: 60
    steps:
      - run: apt-get update -qq && apt-get install -y -qq --no-install-recommends bzip2 ca-certificates git make
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - uses: actions/cache@v4
        with:
          path: |
            ~/.cache/allotter/emscripten-*
            ~/.cache/allotter/web-libraries-*
          key: page-${{ hashFiles('scripts/web-dependencies', 'scripts/fetch-highs', 'web/flags.cmake', 'web/libraries/*') }}
      - uses: actions/cache@v4
        with:
          path: |
            ~/.cache/allotter/tidy
            ~/.cache/ccache
          key: objects-${{ github.sha }}
          restore-keys: objects-
      - run: .ci/run
