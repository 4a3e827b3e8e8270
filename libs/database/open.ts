import { readConfig, type ServiceConfig } from '#config/config.js';
import { describeError } from '#config/log.js';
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
  close: () => Promise<void>;
}

/** The database at `DATABASE_URL`, or the embedded one of the data directory. */
export async function openDatabase({ dataDir }: DatabaseFlags, withMigrations = true): Promise<OpenDatabase> {
  const config = { ...readConfig(), ...(dataDir !== undefined && { dataDir }) };
  const embedded = config.databaseUrl ? undefined : await EmbeddedPostgres.start(config.dataDir);
  const databaseUrl = config.databaseUrl ?? embedded?.url ?? '';
  const database = new Database(databaseUrl);
  const close = (): Promise<void> => database.close().finally(() => embedded?.stop());
  try {
    await database.acrossTenants('SELECT 1').catch((error: unknown) => {
      throw new Error(`Cannot connect to Postgres at ${new URL(databaseUrl).host}: ${describeError(error)}`);
    });
    return {
      config: { ...config, databaseUrl },
      database,
      migrated: withMigrations ? await migrate(database) : [],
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
