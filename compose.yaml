# Two replicas on PostgreSQL and Redis, and the other databases, for development. They have no real passwords, so only
# this machine can reach them. No Docker engine has run this file: see docs/operations.md. It needs Compose 2.23.1.
#
#   docker compose up --wait replica-1 replica-2
#   curl http://127.0.0.1:3001/api/agents -H 'Authorization: Bearer development'        (or port 3002)
#
#   docker compose up --wait postgres redis mongodb qdrant
#
#   postgres://keelson:development@127.0.0.1:5432/keelson
#   redis://127.0.0.1:6379
#   mongodb://127.0.0.1:27017/keelson
#   http://127.0.0.1:6333    QDRANT_URL, for the tests
#
# If a port is taken, set REPLICA_1_PORT, REPLICA_2_PORT, POSTGRES_PORT, REDIS_PORT, MONGODB_PORT or QDRANT_PORT.

name: keelson

x-patience: &patience
  interval: 5s
  timeout: 10s
  retries: 20

x-replica: &replica
  build: .
  command: ["--config", "keelson.json"]
  configs: [{ source: keelson, target: /app/keelson.json }]
  environment:
    KEELSON_STORAGE_URL: postgres://keelson:development@postgres:5432/keelson
    KEELSON_QUEUE_URL: redis://redis:6379
    KEELSON_TOKEN: ${KEELSON_TOKEN:-development}
    # These come from your shell, if it has them. With no provider's key, a demo model answers.
    KEELSON_SECRET_KEY:
    MODEL:
    OPENAI_API_KEY:
    ANTHROPIC_API_KEY:
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }
  init: true
  restart: unless-stopped
  # Time to drain, to hand over, and for memory to finish learning.
  stop_grace_period: 40s

configs:
  keelson:
    content: |
      {
        "auth": { "tokens": [{ "token": "$${KEELSON_TOKEN}", "userId": "ops", "admin": true }] },
        "monitoring": { "port": 9090, "hostname": "0.0.0.0" },
        "agents": [{ "name": "assistant", "model": "auto", "tools": ["calculate"], "contextFile": false }]
      }

services:
  replica-1:
    <<: *replica
    ports: ["127.0.0.1:${REPLICA_1_PORT:-3001}:3000"]

  replica-2:
    <<: *replica
    ports: ["127.0.0.1:${REPLICA_2_PORT:-3002}:3000"]

  postgres:
    image: pgvector/pgvector:pg17
    ports: ["127.0.0.1:${POSTGRES_PORT:-5432}:5432"]
    environment:
      POSTGRES_USER: keelson
      POSTGRES_PASSWORD: development
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      <<: *patience
      # Over TCP, as the server that sets up a new database answers on its socket only.
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "keelson"]

  redis:
    image: redis:7
    command: ["redis-server", "--appendonly", "yes"]
    ports: ["127.0.0.1:${REDIS_PORT:-6379}:6379"]
    volumes: ["redis:/data"]
    healthcheck:
      <<: *patience
      test: ["CMD-SHELL", "redis-cli ping | grep -q PONG"]

  mongodb:
    image: mongo:8.0
    ports: ["127.0.0.1:${MONGODB_PORT:-27017}:27017"]
    volumes: ["mongodb:/data/db"]
    healthcheck:
      <<: *patience
      test: ["CMD", "mongosh", "--quiet", "--eval", "db.runCommand({ ping: 1 })"]

  qdrant:
    image: qdrant/qdrant:v1.18.3
    ports: ["127.0.0.1:${QDRANT_PORT:-6333}:6333"]
    environment:
      QDRANT__TELEMETRY_DISABLED: "true"
    volumes: ["qdrant:/qdrant/storage"]
    healthcheck:
      <<: *patience
      # The image has no curl.
      test: ["CMD", "bash", "-c", ": < /dev/tcp/127.0.0.1/6333"]

volumes:
  postgres:
  redis:
  mongodb:
  qdrant:
