FROM node:20-bookworm-slim AS build
WORKDIR /app
COPY . .
RUN npm ci && npm prune --omit=dev --ignore-scripts

FROM node:20-bookworm-slim
ENV NODE_ENV=production PACKWATCH_DATA_DIR=/data
WORKDIR /app
COPY --from=build /app/package.json /app/schema.graphql ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/prisma prisma
COPY --from=build /app/dist dist
RUN ln -s /app/dist/apps/cli/main.js /usr/local/bin/packwatch
RUN mkdir /data && chown node /data
VOLUME /data
USER node
EXPOSE 3000
ENTRYPOINT ["packwatch"]
CMD ["serve", "--host", "0.0.0.0"]
