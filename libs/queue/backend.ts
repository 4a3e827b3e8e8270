import {
  createPostgresBackend,
  DEFAULT_SCHEMA,
  runMigrations,
  setDefaultBackendFactory,
  type ConnectionOptions,
} from 'bullmq';
import { Cluster, Redis } from 'ioredis';
import type { ServiceConfig } from '#config/config.js';
import { warnOccasionally } from '#config/log.js';
import { openPool } from '#database/connection.js';

/** What all of a process's queues share. */
export interface Backend {
  /** Waits, or rejects, while the server is away. It may be called again. */
  open(): Promise<{ connection: ConnectionOptions; prefix?: string }>;
  close(): Promise<void> | void;
}

/** The braces keep every key in one slot, as a cluster needs of a script's keys. Some clusters pose as one server. */
const PREFIX = '{packwatch}';
const retryDelayMs = (attempt: number): number => Math.min(100 * attempt, 1000);
const warn = (error: unknown): void =>
  warnOccasionally('Redis is unreachable; telemetry is still stored, and analysis will catch up', error);

function redisBackend(url: string): Backend {
  const single = new Redis(url, { maxRetriesPerRequest: null, retryStrategy: retryDelayMs }).on('error', warn);
  let cluster: Cluster | undefined;
  return {
    async open() {
      if (!cluster && (await single.info('cluster')).includes('cluster_enabled:1')) {
        const { host, port, username, password, tls } = single.options;
        cluster = new Cluster([{ host, port }], {
          redisOptions: { username, password, tls, maxRetriesPerRequest: null },
          clusterRetryStrategy: retryDelayMs,
          // A certificate is for a node's name, not its address.
          dnsLookup: (name, found) => found(null, name),
        }).on('error', warn);
        single.disconnect();
      }
      return { connection: cluster ?? single, prefix: PREFIX };
    },
    close: () => (cluster ?? single).disconnect(),
  };
}

/** Each queue's worker holds one connection to listen on. */
const SHARED_CONNECTIONS = 4;

function postgresBackend(url: string, queueCount: number): Backend {
  setDefaultBackendFactory(createPostgresBackend);
  const pool = openPool(url, {
    max: queueCount + SHARED_CONNECTIONS,
    // A job lost in a crash is found again by the sweeper, so its commits need not wait for the disk.
    onConnect: (client): unknown => client.query(`SET search_path = ${DEFAULT_SCHEMA}; SET synchronous_commit = off`),
  }).setMaxListeners(0);
  return {
    async open() {
      const client = await pool.connect();
      await runMigrations(client).finally(() => client.release());
      return { connection: pool };
    },
    close: () => pool.end(),
  };
}

/** Redis where there is one, and otherwise the Postgres that holds the data. */
export const backendOf = ({ redisUrl, sessionUrl }: ServiceConfig, queueCount: number): Backend =>
  redisUrl ? redisBackend(redisUrl) : postgresBackend(sessionUrl, queueCount);
