import type { Tx } from '#database/database.js';
import { LONGEST_MONTH_MS } from './months.js';

export interface Allowance {
  /** Samples that lie closer than `closestMs` count as if they lay that far apart. */
  samples: number;
  closestMs: number;
  bytes: number;
}

const MOST_CHUNKS = 20_000;

/** A pack's latest raw chunks within the allowance, undecoded and in time order. */
export async function latestChunks(
  tx: Tx,
  packId: string,
  fromMs: number,
  { samples, closestMs, bytes }: Allowance,
): Promise<Buffer[]> {
  const rows = await tx.query<{ data: Buffer }>(
    `SELECT data
     FROM (
       SELECT first_ms, data,
         sum(least(row_count, 1 + (last_ms - first_ms) / $5)) OVER later AS samples,
         sum(length(data)) OVER later AS bytes
       FROM raw_chunks
       WHERE tenant_id = $1 AND pack_id = $2 AND last_ms >= $3
       WINDOW later AS (ORDER BY first_ms DESC)
       ORDER BY first_ms DESC LIMIT ${MOST_CHUNKS}
     ) AS latest
     WHERE samples <= $4 AND bytes <= $6
     ORDER BY first_ms`,
    [packId, fromMs, samples, closestMs, bytes],
  );
  return rows.map(({ data }) => data);
}

/** The raw chunks with samples after each pack's time, undecoded and in time order. */
export function chunksAfter(
  tx: Tx,
  packs: readonly { packId: string; timeMs: number }[],
): Promise<{ packId: string; data: Buffer }[]> {
  const earliestMs = Math.min(...packs.map(({ timeMs }) => timeMs)) - LONGEST_MONTH_MS;
  // Chunks do not overlap, so only the last one that starts by then can reach beyond it.
  return tx.query(
    `SELECT id AS "packId", data
     FROM unnest($2::text[], $3::bigint[]) AS given (id, time_ms), LATERAL (
       SELECT first_ms, data
       FROM raw_chunks
       WHERE tenant_id = $1 AND pack_id = id AND last_ms > time_ms AND first_ms > $4 AND first_ms >= coalesce((
         SELECT max(first_ms) FROM raw_chunks WHERE tenant_id = $1 AND pack_id = id AND first_ms > $4 AND first_ms <= time_ms
       ), 0)
     ) AS later
     ORDER BY first_ms`,
    [packs.map(({ packId }) => packId), packs.map(({ timeMs }) => timeMs), earliestMs],
  );
}
