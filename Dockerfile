# See docs/docker.md.
FROM node:24-slim AS build
WORKDIR /source
COPY . .
RUN npm install --global "$(node -p 'require("./package.json").packageManager')"
RUN pnpm install --frozen-lockfile --filter "@keelson/server..." --filter keelson-monorepo
RUN pnpm --filter "@keelson/server..." run build
RUN pnpm --filter @keelson/server deploy --legacy --prod /opt/keelson

FROM node:24-slim
ENV NODE_ENV=production
COPY --from=build /opt/keelson /opt/keelson
# The program belongs to root. Only /app, where configs and their data are, can be written.
COPY --from=build --chown=node:node /opt/keelson/agents /app/agents
RUN chown node:node /app
WORKDIR /app
# The user "node", by number, so that Kubernetes can tell that it is not root.
USER 1000:1000
EXPOSE 3000
HEALTHCHECK CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT || 3000}/health`).then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["sh", "/opt/keelson/bin/docker-entrypoint.sh"]
