name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    strategy:
      fail-fast: false
      matrix:
        node: [20, 22, 24]
    # The tests start their own servers, except for this one.
    services:
      qdrant:
        image: qdrant/qdrant:v1.18.3
        ports: ["127.0.0.1:6333:6333"]
        env:
          QDRANT__TELEMETRY_DISABLED: "true"
        options: >-
          --health-cmd "bash -c ': < /dev/tcp/127.0.0.1/6333'"
          --health-interval 5s --health-timeout 10s --health-retries 20
    env:
      QDRANT_URL: http://127.0.0.1:6333
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
      # For MongoDB and pgvector.
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      # Each job runs every test on its own Node, the packaging tests too.
      - run: bash .ci/run --this-node
