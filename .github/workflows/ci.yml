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
    # The tests start their own PostgreSQL and Redis. These are the servers that they cannot start.
    services:
      mongodb:
        image: mongo:8.0
        ports: ["127.0.0.1:27017:27017"]
        options: >-
          --health-cmd "mongosh --quiet --eval 'db.runCommand({ ping: 1 })'"
          --health-interval 5s --health-timeout 10s --health-retries 20
      qdrant:
        image: qdrant/qdrant:v1.18.3
        ports: ["127.0.0.1:6333:6333"]
        env:
          QDRANT__TELEMETRY_DISABLED: "true"
        options: >-
          --health-cmd "bash -c ': < /dev/tcp/127.0.0.1/6333'"
          --health-interval 5s --health-timeout 10s --health-retries 20
      pgvector:
        image: pgvector/pgvector:pg17
        ports: ["127.0.0.1:5432:5432"]
        env:
          POSTGRES_USER: keelson
          POSTGRES_PASSWORD: development
        options: >-
          --health-cmd "pg_isready --host 127.0.0.1 --username keelson"
          --health-interval 5s --health-timeout 10s --health-retries 20
    env:
      MONGODB_URL: mongodb://127.0.0.1:27017/keelson
      QDRANT_URL: http://127.0.0.1:6333
      PGVECTOR_URL: postgres://keelson:development@127.0.0.1:5432/keelson
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
      # Each job runs every test on its own Node, the packaging tests too.
      - run: bash .ci/run --this-node
