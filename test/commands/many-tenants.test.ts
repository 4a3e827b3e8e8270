import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { connect } from '#database/connection.js';
import { Database } from '#database/database.js';
import { applyMigrations } from '#database/migrations.js';
import { DAY_MS } from '#estimator/math/units.js';
import { monthStartMs } from '#history/months.js';
import { externalPostgres, query, SingleProcess } from '../support/deployment.js';
import { Child, eventually, succeeds } from '../support/processes.js';
import { scratchDir } from '../support/scratch.js';
import { inBatches, parked, VAN } from '../support/stories.js';
import { ALL_TIME } from '../support/tenant.js';
import { MAIN } from '../support/programs.js';

const [TENANTS, MONTHS] = [1000, 36];
const monthMs = (index) => monthStartMs(Date.now(), index - MONTHS);
const idOf = (index) => `00000000-0000-4000-8000-${String(index).padStart(12, '0')}`;

/** As the first release writes it, where every tenant's month had partitions of its own. */
function backupOfManyTenants() {
  const [header, tenantLine] = gunzipSync(readFileSync('test/fixtures/v1/backup.gz')).toString().split('\n');
  const [tenant] = JSON.parse(tenantLine.slice('tenants '.length));
  const tenants = Array.from({ length: TENANTS }, (_, index) => ({
    ...tenant,
    id: idOf(index),
    name: `many-${index}`,
  }));
  const months = tenants.flatMap(({ id }) =>
    Array.from({ length: MONTHS }, (_, at) => ({ tenant_id: id, from_ms: monthMs(at), to_ms: monthMs(at + 1) })),
  );
  const chunks = months.map(({ tenant_id, from_ms }) => ({
    tenant_id,
    pack_id: 'filler',
    first_ms: from_ms,
    last_ms: from_ms,
    row_count: 1,
    sealed: true,
    stored_at: '2025-01-01',
    data: '\\x00',
  }));
  const lines = Object.entries({ tenants, chunk_months: months, raw_chunks: chunks }).flatMap(([table, rows]) =>
    inBatches(rows, 500).map((batch) => `${table} ${JSON.stringify(batch)}`),
  );
  const file = join(scratchDir(), 'many.gz');
  writeFileSync(file, gzipSync([header, ...lines, 'end', ''].join('\n')));
  return file;
}

const countIn = async (url, what) => Number((await query(url, `SELECT count(*) FROM ${what}`)).rows[0].count);
const FILLERS = `raw_chunks WHERE pack_id = 'filler'`;

/** Holds what a backup or pg_dump holds. */
async function longReader(url, tables) {
  const client = await connect(url);
  await client.query(`BEGIN; LOCK TABLE ${tables} IN ACCESS SHARE MODE`);
  return client;
}

let url, deployment, tenant;
beforeAll(async () => {
  ({ url } = await externalPostgres());
  await succeeds(['restore', backupOfManyTenants()], { env: { DATABASE_URL: url } });
  deployment = await new SingleProcess({ DATABASE_URL: url }).start();
  tenant = await deployment.tenant();
  await tenant.addPack(
    'van',
    VAN,
    [0, 1, 20, 35].flatMap((month) => parked(monthMs(month) + DAY_MS, 2)),
  );
  await query(url, `UPDATE packs SET hot_since = now() - interval '2 days'`);
  await eventually(async () => (await countIn(url, 'raw_chunks_hot')) === 0);
});

const historyLength = async (owner = tenant, id = 'van') =>
  (await owner.pack(id, `cellHistory(cell: 1, ${ALL_TIME}) { time }`)).cellHistory.length;

test("a thousand tenants with three years are restored, queried and backed up, with Postgres's default locks, and then trimmed", async () => {
  expect((await query(url, 'SHOW max_locks_per_transaction')).rows).toEqual([{ max_locks_per_transaction: '64' }]);
  expect([await countIn(url, FILLERS), await historyLength()]).toEqual([TENANTS * MONTHS, 8]);
  expect(await countIn(url, `pg_class WHERE relname LIKE 'raw_chunks%' AND relkind = 'r'`)).toBe(MONTHS + 1);
  const file = join(scratchDir(), 'again.gz');
  await deployment.run(['backup', file]);
  const other = await externalPostgres();
  await succeeds(['restore', file], { env: { DATABASE_URL: other.url } });
  expect(await countIn(other.url, FILLERS)).toBe(TENANTS * MONTHS);

  // Retention takes one tenant out of a shared month, and drops a month that all have left.
  const daysSince = (month) => Math.floor((Date.now() - monthMs(month)) / DAY_MS) - 5;
  await query(url, `UPDATE tenants SET raw_retention_days = $1 WHERE name LIKE 'many-%'`, [daysSince(1)]);
  await tenant.query(`mutation { setRetention(rawDays: ${daysSince(2)}) { name } }`);
  await eventually(async () => (await countIn(url, `chunk_months WHERE from_ms < ${monthMs(2)}`)) === TENANTS);
  expect([await countIn(url, FILLERS), await countIn(url, `raw_chunks WHERE pack_id = 'van'`)]).toEqual([
    TENANTS * (MONTHS - 1),
    2,
  ]);
  expect(await countIn(url, `pg_class WHERE relname LIKE 'raw_chunks%' AND relkind = 'r'`)).toBe(MONTHS);
  await query(url, 'UPDATE tenants SET raw_retention_days = NULL');
});

test("deleting a tenant during a backup holds up nobody's reads, and its partition goes afterwards", async () => {
  const [leaving, staying] = [await deployment.tenant('leaving'), await deployment.tenant()];
  await staying.addPack('bus', VAN, parked(monthMs(MONTHS - 1), 2));
  await leaving.addPack('old', VAN, parked(Date.UTC(2010, 0, 2), 2));
  await deployment.run(['compact']);
  const backup = await longReader(url, 'raw_chunks, estimate_chunks');
  await deployment.run(['tenant', 'delete', 'leaving', '--yes']);
  await staying.post('bus', parked(monthMs(MONTHS - 1) + DAY_MS, 1));
  const PARTITIONS = `pg_class WHERE relname LIKE '%chunks_201001'`;
  expect([
    await historyLength(staying, 'bus'),
    await countIn(url, `raw_chunks WHERE pack_id = 'old'`),
    await countIn(url, PARTITIONS),
  ]).toEqual([3, 0, 2]);
  await backup.end();
  await eventually(async () => (await countIn(url, PARTITIONS)) === 0);
});

test('a migration gives way to a backup and to the readers behind it, and ends afterwards', async () => {
  const old = await externalPostgres();
  const database = new Database(old.url);
  await database.asOwner((sql) => applyMigrations(sql, ['0001_initial'])).finally(() => database.close());
  const backup = await longReader(old.url, 'pack_types');
  const migration = new Child(process.execPath, [MAIN, 'migrate'], { env: { DATABASE_URL: old.url } });
  await eventually(() => migration.stderr.includes('A migration is waiting'));
  expect([await countIn(old.url, 'pack_types'), migration.hasEnded]).toEqual([0, false]);
  await backup.end();
  expect(await migration.ended).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Applied 0002/) });
});
