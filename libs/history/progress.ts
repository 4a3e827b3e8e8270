import type { Outlook, PackState } from '#estimator/pack-state.js';
import type { PackSpec } from '#estimator/spec.js';
import { selectList, type Database, type Tx } from '#database/database.js';

export interface PackRef {
  tenantId: string;
  packId: string;
}

/** How far a pack's analysis has come. */
export interface Progress {
  spec: PackSpec | null;
  specRevision: number;
  analysedRevision: number;
  storedUntilMs: number | null;
  analysedUntilMs: number | null;
  replayUntilMs: number | null;
  cellCount: number;
  probeCount: number;
  lastContactAt: Date | null;
  isSilent: boolean;
  vehicleId: string | null;
  retryAt: Date | null;
  rawKeptFromMs: number;
  doubtedHeat: Outlook['doubtedHeat'];
}

const PROGRESS = selectList([
  'spec',
  'specRevision',
  'analysedRevision',
  'storedUntilMs',
  'analysedUntilMs',
  'replayUntilMs',
  'cellCount',
  'probeCount',
  'lastContactAt',
  'isSilent',
  'vehicleId',
  'retryAt',
  'rawKeptFromMs',
]);
const LOCK_WAIT = '3s';

/** Whoever changes a pack's telemetry or results holds this until the transaction ends. It also holds off the tenant's deletion. */
export async function lockPack(tx: Tx, packId: string, wait = LOCK_WAIT): Promise<void> {
  await tx.prepared(
    `SELECT set_config('lock_timeout', $3, true), pg_advisory_xact_lock_shared(3, hashtext($1)),
       pg_advisory_xact_lock(hashtextextended($1 || $2, 0))`,
    [packId, wait],
  );
}

export async function readProgress(tx: Tx, packId: string): Promise<Progress | undefined> {
  return (
    await tx.prepared<Progress>(
      `SELECT ${PROGRESS}, outlook -> 'doubtedHeat' AS "doubtedHeat"
       FROM packs JOIN tenants ON tenants.id = tenant_id
       WHERE tenant_id = $1 AND packs.id = $2`,
      [packId],
    )
  ).at(0);
}

/** For telemetry that arrived just as its pack was deleted. */
export async function revivePack(tx: Tx, packId: string): Promise<void> {
  await tx.query(
    `INSERT INTO packs (tenant_id, id)
     SELECT $1, $2
     WHERE EXISTS (SELECT FROM inbox WHERE tenant_id = $1 AND pack_id = $2) AND EXISTS (SELECT FROM tenants)
     ON CONFLICT DO NOTHING`,
    [packId],
  );
  await tx.query('DELETE FROM inbox WHERE tenant_id = $1 AND pack_id = $2 AND NOT EXISTS (SELECT FROM tenants)', [
    packId,
  ]);
}

export interface Published {
  state: PackState;
  outlook: Outlook;
  sampleCount: number;
}

const SET_RESULTS =
  'state = $13, outlook = $14, sample_count = $15, soc = $16, soh = $17, range_km = $18, cell_state = $19';

/** `published` replaces what readers see of the pack; without it that stays. */
export async function saveProgress(
  tx: Tx,
  packId: string,
  progress: Progress,
  silentAt: Date | null,
  published: Published | null,
): Promise<void> {
  const {
    analysedRevision,
    storedUntilMs,
    analysedUntilMs,
    replayUntilMs,
    cellCount,
    probeCount,
    lastContactAt,
    isSilent,
  } = progress;
  const isBehind = replayUntilMs !== null || (storedUntilMs ?? 0) > (analysedUntilMs ?? 0);
  const values = [
    packId,
    analysedRevision,
    storedUntilMs,
    analysedUntilMs,
    replayUntilMs,
    isBehind,
    cellCount,
    probeCount,
    lastContactAt,
    isSilent,
    silentAt,
  ];
  const results = published && [
    JSON.stringify({ ...published.state, cells: undefined, balancing: undefined }),
    JSON.stringify(published.outlook),
    published.sampleCount,
    published.state.soc,
    published.state.soh,
    published.state.rangeKm,
    JSON.stringify({ cells: published.state.cells, balancing: published.state.balancing }),
  ];
  await tx.prepared(
    `UPDATE packs
     SET analysed_revision = $3, stored_until_ms = $4, analysed_until_ms = $5, replay_until_ms = $6, is_behind = $7,
       cell_count = $8, probe_count = $9, last_contact_at = $10, is_silent = $11, silent_at = $12,
       failure = NULL, failure_count = 0, retry_at = NULL
       ${results ? `, ${SET_RESULTS}` : ''}
     WHERE tenant_id = $1 AND id = $2
     ${results ? `RETURNING pg_notify('packwatch', json_build_array(tenant_id, 'pack', id)::text)` : ''}`,
    [...values, ...(results ?? [])],
  );
}

/** The pack waits twice as long after each failure, up to five minutes. */
export async function recordFailure(tx: Tx, packId: string, reason: string): Promise<void> {
  await tx.query(
    `UPDATE packs
     SET failure = $3, failure_count = failure_count + 1,
       retry_at = now() + least(2 ^ least(failure_count, 10), 300) * interval '1 second'
     WHERE tenant_id = $1 AND id = $2`,
    [packId, reason.slice(0, 500)],
  );
}

const MOST_SWEPT = 5000;

/** Packs with work that has waited longer than its job should have taken to start. */
export function packsWithWork(database: Database): Promise<(PackRef & { isBacklog: boolean })[]> {
  return database.acrossTenants(
    `SELECT work.tenant_id AS "tenantId", pack_id AS "packId", bool_and(is_backlog) AS "isBacklog"
     FROM (
       SELECT tenant_id, pack_id, bool_or(is_backlog) AS is_backlog
       FROM inbox
       GROUP BY 1, 2
       HAVING min(received_at) < now() - interval '2 seconds'
       UNION ALL
       SELECT tenant_id, id, true
       FROM packs
       WHERE spec IS NOT NULL AND (is_behind OR spec_revision <> analysed_revision)
     ) AS work
     LEFT JOIN packs ON (packs.tenant_id, packs.id) = (work.tenant_id, work.pack_id)
     WHERE retry_at IS NULL OR retry_at <= now()
     GROUP BY 1, 2
     ORDER BY 3, random() LIMIT ${MOST_SWEPT}`,
  );
}

export interface Backlog {
  waitingChunks: number;
  lagS: number;
  failingPacks: number;
  damagedChunks: number;
  pendingDeliveries: number;
}

export async function measureBacklog(database: Database): Promise<Backlog> {
  const [backlog] = await database.acrossTenants<Backlog>(
    `SELECT count(*) AS "waitingChunks", coalesce(extract(epoch FROM now() - min(received_at)), 0)::float8 AS "lagS",
       (SELECT count(*) FROM packs WHERE failure IS NOT NULL) AS "failingPacks",
       (SELECT count(*) FROM damaged_chunks) AS "damagedChunks",
       (SELECT count(*) FROM deliveries WHERE status = 'PENDING') AS "pendingDeliveries"
     FROM inbox`,
  );
  return backlog;
}
