import { sum } from '#estimator/math/statistics.js';
import { DAY_MS } from '#estimator/math/units.js';
import { MAX_FRAME_ROWS, rowLimitOf } from '#telemetry/frame.js';
import { mergeFrames } from '#telemetry/merge.js';
import { CHUNK_TABLES, Chunks, END_OF_TIME_MS, type ChunkInfo, type ChunkTable } from './chunks.js';
import type { Database, Tx } from '#database/database.js';
import { lockPack, MOST_HOT_WEIGHT, type PackRef } from './progress.js';

/** A quiet pack's remainder is sealed after this long. */
const LONGEST_HOT_MS = DAY_MS;
const ROWS_AT_A_TIME = 2 * MAX_FRAME_ROWS;
const CHUNKS_AT_A_TIME = 500;
const FOLD_RATIO = 4;

export interface CompactionNeed extends PackRef {
  sealAll: boolean;
  /** It has so much to fold that each step holds the thread for long. */
  isLarge?: boolean;
}

/** The packs whose hot chunks are many, large or old. With `everything`, all that have any. */
export function packsToCompact(database: Database, everything = false): Promise<CompactionNeed[]> {
  const isOld = `hot_since < now() - interval '${LONGEST_HOT_MS} ms'`;
  return database.acrossTenants(
    everything
      ? CHUNK_TABLES.map(
          (table) => `SELECT tenant_id AS "tenantId", pack_id AS "packId", true AS "sealAll" FROM ${table}_hot`,
        ).join(' UNION ')
      : `SELECT tenant_id AS "tenantId", id AS "packId", ${isOld} AS "sealAll",
           hot_weight >= ${2 * MOST_HOT_WEIGHT} AS "isLarge"
         FROM packs
         WHERE hot_weight >= ${MOST_HOT_WEIGHT} OR ${isOld}`,
  );
}

/** Of chunks too few to seal, the first worth merging: a large one is not written again for the sake of a few small ones. */
function firstToFold(run: ChunkInfo[]): number {
  let laterRows = sum(run.map(({ rowCount }) => rowCount));
  if (laterRows >= MAX_FRAME_ROWS) return 0;
  return Math.max(
    0,
    run.findIndex(({ rowCount }) => FOLD_RATIO * rowCount <= (laterRows -= rowCount)),
  );
}

/** Merges the earliest run of hot chunks. Returns whether there may be more to do. */
async function compactTable(tx: Tx, table: ChunkTable, packId: string, sealAll: boolean): Promise<boolean> {
  const [{ startMs }] = await tx.prepared<{ startMs: number | null }>(
    `SELECT min(first_ms) AS "startMs" FROM ${table} WHERE tenant_id = $1 AND pack_id = $2 AND NOT sealed`,
    [packId],
  );
  if (startMs === null) return false;
  const chunks = new Chunks(tx, table, packId);
  const listed = await chunks.list(startMs, END_OF_TIME_MS, CHUNKS_AT_A_TIME);
  const sealedAt = listed.findIndex(({ sealed }) => sealed);
  const run = sealedAt < 0 ? listed : listed.slice(0, sealedAt);
  const fromMs = sealAll || sealedAt >= 0 ? startMs : run[firstToFold(run)].firstMs;
  const { frames, nextMs } = await chunks.load(fromMs, run[run.length - 1].lastMs, ROWS_AT_A_TIME);
  await chunks.remove(fromMs, nextMs === null ? run[run.length - 1].lastMs : nextMs - 1);
  const merged = [...mergeFrames(frames)];
  const runGoesOn = nextMs !== null || (sealedAt < 0 && listed.length === CHUNKS_AT_A_TIME);
  const last = merged.at(-1);
  // A short remainder stays hot to be filled up, unless nothing can follow it.
  const staysHot = last && last.timesMs.length < rowLimitOf(last) && (runGoesOn || (sealedAt < 0 && !sealAll));
  await chunks.insert(staysHot ? merged.slice(0, -1) : merged, true);
  if (staysHot) await chunks.insert([last], false);
  return runGoesOn || sealedAt >= 0;
}

async function compactOnce(tx: Tx, { packId, sealAll }: CompactionNeed): Promise<boolean> {
  await lockPack(tx, packId);
  let hasMore = false;
  for (const table of CHUNK_TABLES) hasMore = (await compactTable(tx, table, packId, sealAll)) || hasMore;
  if (hasMore) return true;
  const oldest = CHUNK_TABLES.map(
    (table) => `(SELECT min(stored_at) FROM ${table} WHERE tenant_id = $1 AND pack_id = $2 AND NOT sealed)`,
  );
  await tx.prepared(
    `UPDATE packs SET hot_weight = 0, hot_since = least(${oldest.join(', ')}) WHERE tenant_id = $1 AND id = $2`,
    [packId],
  );
  return false;
}

/** In bounded steps, between which the pack's analysis gets its turn. */
export async function compactPack(database: Database, need: CompactionNeed, signal?: AbortSignal): Promise<void> {
  while (!signal?.aborted && (await database.inTenant(need.tenantId, (tx) => compactOnce(tx, need))));
}
