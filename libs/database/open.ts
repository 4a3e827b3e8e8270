import { readConfig, type ServiceConfig } from '#config/config.js';
import { settled } from './connection.js';
import { Database } from './database.js';
import { EmbeddedPostgres } from './embedded/embedded-postgres.js';
import { migrate } from './migrations.js';

export interface DatabaseFlags {
  dataDir?: string;
}

export interface OpenDatabase {
  config: ServiceConfig;
  database: Database;
  migrated: string[];
  /** Which Postgres was started for it, if any. */
  embeddedBuild?: string;
  close: () => Promise<void>;
}

/** The database at `DATABASE_URL`, or the embedded one of the data directory. */
export async function openDatabase({ dataDir }: DatabaseFlags, withMigrations = true): Promise<OpenDatabase> {
  const config = { ...readConfig(), ...(dataDir !== undefined && { dataDir }) };
  const embedded = config.databaseUrl ? undefined : await EmbeddedPostgres.start(config.dataDir, config.postgresBin);
  const databaseUrl = embedded?.url ?? (await settled(config.databaseUrl ?? ''));
  const sessionUrl = config.directUrl ? await settled(config.directUrl) : databaseUrl;
  const database = new Database(databaseUrl);
  const close = (): Promise<void> => database.close().finally(() => embedded?.stop());
  try {
    return {
      config: { ...config, databaseUrl, sessionUrl },
      database,
      migrated: withMigrations ? await migrate(database) : [],
      embeddedBuild: embedded?.description,
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}

export async function withDatabase(
  flags: DatabaseFlags,
  work: (opened: OpenDatabase) => Promise<void> | void,
  withMigrations = true,
): Promise<void> {
  const opened = await openDatabase(flags, withMigrations);
  try {
    await work(opened);
  } finally {
    await opened.close();
  }
}
