import { setTimeout as sleep } from 'node:timers/promises';
import {
  createPostgresBackend,
  Queue,
  setDefaultBackendFactory,
  Worker,
  type ConnectionOptions,
  type Processor,
} from 'bullmq';
import { Redis } from 'ioredis';
import type { ServiceConfig } from '#config/config.js';
import { warnOccasionally } from '#config/log.js';

export enum QueueName {
  /** Fresh telemetry, which alerts wait on. */
  Live = 'live',
  /** Imports and replays. They have workers of their own, so that they never stand before live work. */
  Backlog = 'backlog',
  Notifications = 'notifications',
  Upkeep = 'upkeep',
  Learning = 'learning',
}

export enum JobName {
  Analyse = 'analyse',
  Deliver = 'deliver',
  Sweep = 'sweep',
  Tidy = 'tidy',
  Learn = 'learn',
}

const KEPT_FAILED_JOBS = 200;
/** How long closing waits for a backend that may be away. */
const CLOSE_WAIT_MS = 2000;

export const withinOrAbandon = async (work: Promise<unknown>, waitMs: number): Promise<void> =>
  void (await Promise.race([work.catch(() => undefined), sleep(waitMs, undefined, { ref: false })]));

/** BullMQ on Redis where there is one, and otherwise on the Postgres that holds the data. */
export class Queues {
  private readonly redis?: Redis;
  private readonly connection: ConnectionOptions;
  private readonly queues = new Map<QueueName, Queue>();

  constructor(private readonly config: ServiceConfig) {
    if (config.redisUrl) {
      this.redis = new Redis(config.redisUrl, {
        maxRetriesPerRequest: null,
        retryStrategy: (attempt) => Math.min(100 * attempt, 1000),
      });
      this.connection = this.redis.on('error', (error) =>
        warnOccasionally('Redis is unreachable; telemetry is still stored, and analysis will catch up', error),
      );
      return;
    }
    setDefaultBackendFactory(createPostgresBackend);
    // A job lost in a crash is found again by the sweeper, so its commits need not wait for the disk.
    this.connection = {
      connectionString: config.databaseUrl,
      migrate: true,
      max: 3,
      options: '-c synchronous_commit=off',
    };
  }

  get(name: QueueName): Queue {
    let queue = this.queues.get(name);
    if (!queue) {
      queue = new Queue(name, {
        connection: this.connection,
        defaultJobOptions: { removeOnComplete: true, removeOnFail: KEPT_FAILED_JOBS },
        streams: { events: { maxLen: 100 } },
      });
      this.queues.set(
        name,
        queue.on('error', (error) => warnOccasionally('The job queue reported an error', error)),
      );
    }
    return queue;
  }

  all(): Queue[] {
    return Object.values(QueueName).map((name) => this.get(name));
  }

  work<Data>(name: QueueName, concurrency: number, processor: Processor<Data>): Worker<Data> {
    const { jobLockMs } = this.config;
    const worker = new Worker<Data>(name, processor, {
      connection: this.connection,
      concurrency,
      lockDuration: jobLockMs,
      stalledInterval: Math.ceil(jobLockMs / 3),
      maxStalledCount: 3,
      runRetryDelay: 500,
    });
    return worker.on('error', (error) => warnOccasionally('A queue worker reported an error', error));
  }

  async close(): Promise<void> {
    await withinOrAbandon(Promise.all([...this.queues.values()].map((queue) => queue.close())), CLOSE_WAIT_MS);
    this.redis?.disconnect();
  }
}
