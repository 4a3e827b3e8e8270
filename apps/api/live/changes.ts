import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import pg from 'pg';
import { SERVICE_CONFIG, type ServiceConfig } from '#config/config.js';
import { warnOccasionally } from '#config/log.js';

const RECONNECT_MS = 1000;
/** A subscriber that falls this far behind misses changes, and costs no more memory. */
const MOST_PENDING = 10_000;

type Topic = 'pack' | 'alert';

/** Changes made by any process, through Postgres LISTEN/NOTIFY. Only ids travel; subscribers read what they may. */
@Injectable()
export class Changes implements OnApplicationShutdown {
  private readonly listeners = new Map<string, Set<(id: string) => void>>();
  private connection?: Promise<pg.Client>;
  private isClosed = false;

  constructor(@Inject(SERVICE_CONFIG) private readonly config: ServiceConfig) {}

  /** Yields what `load` finds for each changed id. An id that changes again while it waits is yielded once. */
  async watch<Item>(
    tenantId: string,
    topic: Topic,
    load: (id: string) => Promise<Item | null>,
  ): Promise<AsyncIterableIterator<Item>> {
    await this.listen();
    const pending = new Set<string>();
    let wake = (): void => undefined;
    const listener = (id: string): void => {
      if (pending.size < MOST_PENDING) pending.add(id);
      wake();
    };
    const listeners = this.listeners.get(tenantId + topic) ?? new Set();
    this.listeners.set(tenantId + topic, listeners.add(listener));
    // Not a generator: one that is waiting cannot be ended, and would keep its listener for good.
    const iterator: AsyncIterableIterator<Item> = {
      [Symbol.asyncIterator]: () => iterator,
      async next() {
        while (listeners.has(listener)) {
          for (const id of pending) {
            pending.delete(id);
            const value = await load(id);
            if (value) return { value };
          }
          if (listeners.has(listener)) await new Promise<void>((resolve) => (wake = resolve));
        }
        return { done: true, value: undefined };
      },
      return() {
        listeners.delete(listener);
        wake();
        return Promise.resolve({ done: true, value: undefined });
      },
    };
    return iterator;
  }

  async onApplicationShutdown(): Promise<void> {
    this.isClosed = true;
    await this.connection?.then((client) => client.end()).catch(() => undefined);
  }

  private listen(): Promise<pg.Client> {
    return (this.connection ??= this.connect());
  }

  private async connect(): Promise<pg.Client> {
    const client = new pg.Client({
      connectionString: this.config.databaseUrl,
      keepAlive: true,
      connectionTimeoutMillis: 5000,
    });
    client.on('error', (error) => warnOccasionally('Live updates lost the database', error));
    client.on('notification', ({ payload = '[]' }) => {
      const [tenantId, topic, id] = JSON.parse(payload) as string[];
      for (const listener of this.listeners.get(tenantId + topic) ?? []) listener(id);
    });
    client.once('end', () => {
      this.connection = undefined;
      setTimeout(() => void (this.isClosed || this.listen().catch(() => undefined)), RECONNECT_MS).unref();
    });
    await client.connect();
    await client.query('LISTEN packwatch');
    return client;
  }
}
