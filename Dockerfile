FROM node:24.11.1-bookworm-slim AS base
WORKDIR /app

FROM base AS build
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts
COPY tsconfig.json ./
COPY scripts/build.mjs scripts/bundle.mjs scripts/
COPY schemas schemas
COPY src src
# Checking the types takes most of a build, and changes nothing in its output.
RUN npm run build -- --noCheck

FROM base AS dependencies
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts --omit=dev

FROM base AS service
ENV NODE_ENV=production \
    PATH=/app/bin:$PATH
COPY --from=dependencies /app/node_modules node_modules
COPY package.json LICENSE ./
COPY schemas schemas
COPY --from=build /app/dist dist
RUN mkdir bin && ln -s ../dist/cli/main.js bin/streamcover
# The base image's user "node", by number so that Kubernetes can tell that it is not root.
USER 1000:1000
EXPOSE 9464
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
    CMD ["node", "--eval", "fetch(`http://127.0.0.1:${process.env.STREAMCOVER_HTTP_PORT ?? 9464}/healthz`).then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["streamcover"]
CMD ["run", "--config", "config/streamcover.yaml"]

FROM build AS demo-records
COPY scripts/demo scripts/demo
RUN node --import tsx scripts/demo/write-sites.ts sites.jsonl

# For Compose: the same command, with the demo's ZIP codes.
FROM service AS demo
COPY --from=demo-records /app/sites.jsonl ./

# Last, so that a build with no --target gives the service.
FROM service
