import { DAY_MS } from '#estimator/units.js';
import { MAX_FRAME_ROWS, rowLimitOf } from '#telemetry/frame.js';
import { mergeFrames } from '#telemetry/merge.js';
import { CHUNK_TABLES, Chunks, END_OF_TIME_MS, type ChunkTable } from './chunks.js';
import type { Database, Tx } from '#database/database.js';
import { lockPack, type PackRef } from './progress.js';

const MOST_HOT_CHUNKS = 32;
/** A quiet pack's remainder is sealed after this long. */
const LONGEST_HOT_MS = DAY_MS;
const ROWS_AT_A_TIME = 2 * MAX_FRAME_ROWS;
const CHUNKS_AT_A_TIME = 500;

export interface CompactionNeed extends PackRef {
  sealAll: boolean;
}

/** The packs whose hot chunks are many, large or old. With `everything`, all that have any. */
export function packsToCompact(database: Database, everything = false): Promise<CompactionNeed[]> {
  const isOld = `min(stored_at) < now() - interval '${LONGEST_HOT_MS} ms'`;
  const needs = CHUNK_TABLES.map(
    (table) =>
      `SELECT tenant_id AS "tenantId", pack_id AS "packId", $1 OR ${isOld} AS "sealAll"
       FROM ${table}_hot
       GROUP BY 1, 2
       HAVING $1 OR count(*) >= ${MOST_HOT_CHUNKS} OR sum(row_count) >= ${MAX_FRAME_ROWS} OR ${isOld}`,
  );
  return database.acrossTenants(needs.join(' UNION '), [everything]);
}

/** Merges the earliest run of hot chunks. Returns whether there may be more to do. */
async function compactTable(tx: Tx, table: ChunkTable, packId: string, sealAll: boolean): Promise<boolean> {
  const [{ startMs }] = await tx.query<{ startMs: number | null }>(
    `SELECT min(first_ms) AS "startMs" FROM ${table} WHERE tenant_id = $1 AND pack_id = $2 AND NOT sealed`,
    [packId],
  );
  if (startMs === null) return false;
  const chunks = new Chunks(tx, table, packId);
  const listed = await chunks.list(startMs, END_OF_TIME_MS, CHUNKS_AT_A_TIME);
  const sealedAt = listed.findIndex(({ sealed }) => sealed);
  const run = sealedAt < 0 ? listed : listed.slice(0, sealedAt);
  const { frames, nextMs } = await chunks.load(startMs, run[run.length - 1].lastMs, ROWS_AT_A_TIME);
  await chunks.remove(startMs, nextMs === null ? run[run.length - 1].lastMs : nextMs - 1);
  const merged = [...mergeFrames(frames)];
  const runGoesOn = nextMs !== null || (sealedAt < 0 && listed.length === CHUNKS_AT_A_TIME);
  const last = merged.at(-1);
  // A short remainder stays hot to be filled up, unless nothing can follow it.
  const staysHot = last && last.timesMs.length < rowLimitOf(last) && (runGoesOn || (sealedAt < 0 && !sealAll));
  await chunks.insert(staysHot ? merged.slice(0, -1) : merged, true);
  if (staysHot) await chunks.insert([last], false);
  return runGoesOn || sealedAt >= 0;
}

/** In bounded steps, between which the pack's analysis gets its turn. */
export async function compactPack(
  database: Database,
  { tenantId, packId, sealAll }: CompactionNeed,
  signal?: AbortSignal,
): Promise<void> {
  for (const table of CHUNK_TABLES) {
    for (let hasMore = true; hasMore && !signal?.aborted;) {
      hasMore = await database.inTenant(tenantId, (tx) =>
        lockPack(tx, packId).then(() => compactTable(tx, table, packId, sealAll)),
      );
    }
  }
}
