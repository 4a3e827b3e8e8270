import { createHash, randomUUID } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { warnOccasionally } from '#config/log.js';
import { packagePath } from '#config/package-root.js';
import type { Database } from './database.js';
import type { Sql } from './sql.js';
import { GIVE_WAY, gaveWay } from './locks.js';
import { claimRole, grantedRole, USUAL_ROLE } from './tenant-role.js';

/** The lock and the ledger are those of `prisma migrate deploy`, so either may be used. */
const PRISMA_LOCK = 72_707_369;
const RETRY_MS = 2000;
const LEDGER = `
  CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id varchar(36) PRIMARY KEY,
    checksum varchar(64) NOT NULL,
    finished_at timestamptz,
    migration_name varchar(255) NOT NULL,
    logs text,
    rolled_back_at timestamptz,
    started_at timestamptz NOT NULL DEFAULT now(),
    applied_steps_count integer NOT NULL DEFAULT 0
  )`;

export async function appliedMigrations(sql: Sql): Promise<string[]> {
  const rows = await sql.query<{ name: string }>(
    'SELECT migration_name AS name FROM _prisma_migrations WHERE finished_at IS NOT NULL ORDER BY 1',
  );
  return rows.map(({ name }) => name);
}

export async function knownMigrations(): Promise<string[]> {
  return (await readdir(packagePath('prisma', 'migrations'), { withFileTypes: true }))
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name)
    .sort();
}

/** Applies those of `wanted` that are missing, inside the caller's transaction. Returns their names. */
export async function applyMigrations(sql: Sql, wanted: string[]): Promise<string[]> {
  await sql.query('SELECT pg_advisory_xact_lock($1)', [PRISMA_LOCK]);
  await sql.query(LEDGER);
  const [applied, known] = [await appliedMigrations(sql), await knownMigrations()];
  const newer = [...applied, ...wanted].find((name) => !known.includes(name));
  if (newer)
    throw new Error(`The data has migration ${newer}, which this version does not know: use a newer Packwatch.`);
  const missing = wanted.filter((name) => !applied.includes(name));
  if (missing.length === 0) return [];
  const role = (await grantedRole(sql)) ?? (await claimRole(sql));
  await sql.query(GIVE_WAY);
  for (const name of missing) {
    const script = await readFile(packagePath('prisma', 'migrations', name, 'migration.sql'), 'utf8');
    await sql.query(script.replaceAll(USUAL_ROLE, role));
    await sql.query(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES ($1, $2, $3, now(), 1)`,
      [randomUUID(), createHash('sha256').update(script).digest('hex'), name],
    );
  }
  return missing;
}

export async function migrate(database: Database): Promise<string[]> {
  for (; ; await sleep(RETRY_MS)) {
    try {
      return await database.asOwner(async (sql) => applyMigrations(sql, await knownMigrations()));
    } catch (error) {
      if (!gaveWay(error)) throw error;
      warnOccasionally('A migration is waiting for a long transaction, such as a backup, to end', error);
    }
  }
}
