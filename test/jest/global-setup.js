import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { EmbeddedPostgres } from '#database/embedded/embedded-postgres.js';

/** The tests kill processes, never the machine, so what Postgres has written is kept without waiting for the disk. */
const CHEAPER_SETTINGS = [
  'fsync = off',
  'full_page_writes = off',
  'wal_init_zero = off',
  'io_method = sync',
  'jit = off',
];

/** Makes the data directory that the tests copy, since `initdb` takes far longer than a copy. It is not migrated. */
export default async function makeTemplate() {
  const dataDir = mkdtempSync(join(tmpdir(), 'packwatch-template-'));
  process.once('exit', () => rmSync(dataDir, { recursive: true, force: true }));
  const postgres = await EmbeddedPostgres.start(dataDir);
  const client = new pg.Client(postgres.url);
  try {
    await client.connect();
    await client.query('SET scram_iterations = 1');
    await client.query(`CREATE ROLE owner LOGIN CREATEROLE PASSWORD 'secret'`);
    await client.query('CREATE DATABASE packwatch OWNER owner');
  } finally {
    await client.end();
    await postgres.stop();
  }
  appendFileSync(join(dataDir, 'postgres', 'postgresql.auto.conf'), `${CHEAPER_SETTINGS.join('\n')}\n`);
  process.env.TEST_DATA_TEMPLATE = dataDir;
}
