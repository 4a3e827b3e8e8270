import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type pg from 'pg';
import { SERVICE_CONFIG, type ServiceConfig } from '#config/config.js';
import { warnOccasionally } from '#config/log.js';
import { CONNECT_TIMEOUT_MS, connect } from '#database/connection.js';
import { Watch } from './watch.js';

/** A connection that is cut on the way stays open at this end until something is sent. */
const HEARTBEAT_MS = 3000;

type Topic = 'pack' | 'alert';
type Watcher = Pick<Watch<unknown>, 'tell' | 'interrupt'>;

/** Changes made by any process, through Postgres LISTEN/NOTIFY. Only ids travel; subscribers read what they may. */
@Injectable()
export class Changes implements OnApplicationShutdown {
  private readonly watchers = new Map<string, Set<Watcher>>();
  private connection?: Promise<pg.Client>;

  constructor(@Inject(SERVICE_CONFIG) private readonly config: ServiceConfig) {}

  /** Yields what `load` finds for each changed id, and throws once a change may have been missed. */
  async watch<Item>(
    tenantId: string,
    topic: Topic,
    load: (id: string) => Promise<Item | null>,
  ): Promise<AsyncIterableIterator<Item>> {
    await (this.connection ??= this.listen());
    const watchers = this.watchers.get(tenantId + topic) ?? new Set();
    const watch: Watch<Item> = new Watch(load, () => watchers.delete(watch));
    this.watchers.set(tenantId + topic, watchers.add(watch));
    return watch;
  }

  async onApplicationShutdown(): Promise<void> {
    await this.connection?.then((client) => client.end()).catch(() => undefined);
  }

  private async listen(): Promise<pg.Client> {
    const client = await connect(this.config.sessionUrl).catch((error: unknown) => {
      this.connection = undefined;
      throw error;
    });
    const statement = { text: 'LISTEN packwatch', query_timeout: CONNECT_TIMEOUT_MS };
    const beat = (): Promise<unknown> =>
      client.query(statement).catch((error: unknown) => {
        client.connection.stream.destroy();
        throw error;
      });
    const warn = (error: unknown): void => warnOccasionally('Live updates lost the database', error);
    const heartbeat = setInterval(() => void beat().catch(warn), HEARTBEAT_MS).unref();
    client.on('error', warn).on('notification', ({ payload = '[]' }) => {
      const [tenantId, topic, ...ids] = JSON.parse(payload) as string[];
      for (const watcher of this.watchers.get(tenantId + topic) ?? []) for (const id of ids) watcher.tell(id);
    });
    client.once('end', () => {
      clearInterval(heartbeat);
      this.connection = undefined;
      for (const watchers of this.watchers.values())
        for (const watcher of watchers) watcher.interrupt('The server lost its database');
    });
    await beat();
    return client;
  }
}
