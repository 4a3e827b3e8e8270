import type { Usage } from '#estimator/account/usage.js';
import { selectList, type Tx } from '#database/database.js';

export interface Checkpoint {
  /** The latest one replaces its forerunner. The others are places to rewind to. */
  isLatest: boolean;
  /** The last sample that it includes. */
  timeMs: number;
  endsMonth: boolean;
  usage: Usage;
  data: Buffer;
}

const CHECKPOINT = selectList(['timeMs', 'endsMonth', 'usage', 'data']) + ', ordinal = 0 AS "isLatest"';

export async function checkpointBefore(tx: Tx, packId: string, beforeMs: number): Promise<Checkpoint | undefined> {
  const text = `
    SELECT ${CHECKPOINT}
    FROM checkpoints
    WHERE tenant_id = $1 AND pack_id = $2 AND time_ms < $3
    ORDER BY time_ms DESC, ordinal LIMIT 1`;
  return (await tx.prepared<Checkpoint>(text, [packId, beforeMs])).at(0);
}

/** Each pack's checkpoint of just that time. */
export const checkpointsAt = (
  tx: Tx,
  packs: readonly { packId: string; savedUntilMs: number }[],
): Promise<{ packId: string; timeMs: number; data: Buffer }[]> =>
  tx.prepared(
    `SELECT id AS "packId", at_ms AS "timeMs", data
     FROM unnest($2::text[], $3::bigint[]) AS given (id, at_ms),
       LATERAL (SELECT data FROM checkpoints WHERE tenant_id = $1 AND pack_id = id AND time_ms = at_ms LIMIT 1) AS found`,
    [packs.map(({ packId }) => packId), packs.map(({ savedUntilMs }) => savedUntilMs)],
  );

/**
 * Older checkpoints are thinned so that their distances double: number n stays while fewer than twice its lowest set
 * bit have been made since. One that ends a month stays, because retention will make it the earliest place to start.
 */
export async function saveCheckpoint(
  tx: Tx,
  packId: string,
  { isLatest, timeMs, endsMonth, usage, data }: Checkpoint,
): Promise<void> {
  await tx.prepared(
    `WITH numbered AS (
       SELECT CASE WHEN $3 THEN 0 ELSE coalesce(max(ordinal), 0) + 1 END AS next
       FROM checkpoints
       WHERE tenant_id = $1 AND pack_id = $2
     ), thinned AS (
       DELETE FROM checkpoints USING numbered
       WHERE tenant_id = $1 AND pack_id = $2 AND ordinal > 0 AND NOT ends_month
         AND next - ordinal > 2 * (ordinal & -ordinal)
     )
     INSERT INTO checkpoints
     SELECT $1, $2, next, $4, $5, $6, $7 FROM numbered
     ON CONFLICT (tenant_id, pack_id, ordinal)
     DO UPDATE SET time_ms = $4, ends_month = $5, usage = $6, data = $7`,
    [packId, isLatest, timeMs, endsMonth, JSON.stringify(usage), data],
  );
}

export async function removeCheckpointsAfter(tx: Tx, packId: string, timeMs: number): Promise<void> {
  await tx.query('DELETE FROM checkpoints WHERE tenant_id = $1 AND pack_id = $2 AND time_ms > $3', [packId, timeMs]);
}
