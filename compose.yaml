# Databases for development. They have no real passwords, so only this machine can reach them.
#
#   docker compose up --wait            (or name the ones that you need)
#
#   postgres://keelson:development@127.0.0.1:5432/keelson    PGVECTOR_URL, for the tests
#   redis://127.0.0.1:6379
#   mongodb://127.0.0.1:27017/keelson                        MONGODB_URL
#   http://127.0.0.1:6333                                    QDRANT_URL
#
# If a port is taken, set POSTGRES_PORT, REDIS_PORT, MONGODB_PORT or QDRANT_PORT.

name: keelson

x-patience: &patience
  interval: 5s
  timeout: 10s
  retries: 20

services:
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
