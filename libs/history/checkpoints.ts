import type { Usage } from '#estimator/soh/usage.js';
import { selectList, type Tx } from '#database/database.js';

export interface Checkpoint {
  /** 0 is the latest. The others count up as they are made. */
  ordinal: number;
  /** The last sample that it includes. */
  timeMs: number;
  endsMonth: boolean;
  usage: Usage;
  data: Buffer;
}

export const LATEST = 0;
const CHECKPOINT = selectList(['ordinal', 'timeMs', 'endsMonth', 'usage', 'data']);

export async function checkpointBefore(tx: Tx, packId: string, beforeMs: number): Promise<Checkpoint | undefined> {
  const text = `
    SELECT ${CHECKPOINT}
    FROM checkpoints
    WHERE tenant_id = $1 AND pack_id = $2 AND time_ms < $3
    ORDER BY time_ms DESC, ordinal LIMIT 1`;
  return (await tx.prepared<Checkpoint>(text, [packId, beforeMs])).at(0);
}

/**
 * Older checkpoints are thinned so that their distances double: number n stays while fewer than twice its lowest set
 * bit have been made since. One that ends a month stays, because retention will make it the earliest place to start.
 */
export async function saveCheckpoint(
  tx: Tx,
  packId: string,
  { ordinal, timeMs, endsMonth, usage, data }: Checkpoint,
): Promise<void> {
  await tx.prepared(
    `WITH thinned AS (
       DELETE FROM checkpoints
       WHERE tenant_id = $1 AND pack_id = $2 AND ordinal > 0 AND NOT ends_month
         AND $3 - ordinal > 2 * (ordinal & -ordinal)
     )
     INSERT INTO checkpoints
     VALUES ($1, $2, $3, $4, $5, $6, $7)
     ON CONFLICT (tenant_id, pack_id, ordinal)
     DO UPDATE SET time_ms = $4, ends_month = $5, usage = $6, data = $7`,
    [packId, ordinal, timeMs, endsMonth, JSON.stringify(usage), data],
  );
}

/** Returns the highest ordinal that remains. */
export async function removeCheckpointsAfter(tx: Tx, packId: string, timeMs: number): Promise<number> {
  const [{ ordinal }] = await tx.query<{ ordinal: number }>(
    `WITH gone AS (DELETE FROM checkpoints WHERE tenant_id = $1 AND pack_id = $2 AND time_ms > $3)
     SELECT coalesce(max(ordinal), 0) AS ordinal
     FROM checkpoints
     WHERE tenant_id = $1 AND pack_id = $2 AND time_ms <= $3`,
    [packId, timeMs],
  );
  return ordinal;
}
