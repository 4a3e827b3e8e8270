import type { Tx } from '#database/database.js';
import { OUTCOMES, type Outcome, type Trace, type Translation } from '../translation.js';

/** Of each outcome, so that a hundred unused topics do not push out the one bad message. */
const KEPT = 10;

/** `counts` are the source's totals, with these traces. */
export async function saveTraces(
  tx: Tx,
  sourceId: string,
  { traces }: Translation,
  counts: Record<Outcome, number>,
): Promise<void> {
  const rows = OUTCOMES.flatMap((outcome) =>
    traces[outcome]
      .slice(-KEPT)
      .map((trace, at, kept) => ({ outcome, ordinal: counts[outcome] - kept.length + at, trace: trace() })),
  );
  if (rows.length > 0)
    await tx.prepared(
      `INSERT INTO source_traces (tenant_id, source_id, outcome, slot, ordinal, trace)
       SELECT $1, $2, outcome, ordinal % ${KEPT}, ordinal, trace
       FROM json_to_recordset($3) AS given (outcome text, ordinal bigint, trace json)
       ON CONFLICT (tenant_id, source_id, outcome, slot)
       DO UPDATE SET ordinal = excluded.ordinal, trace = excluded.trace, at = now()`,
      [sourceId, JSON.stringify(rows)],
    );
}

export async function latestTraces(tx: Tx, sourceId: string): Promise<(Trace & { at: Date })[]> {
  const rows = await tx.query<{ at: Date; trace: Trace }>(
    'SELECT at, trace FROM source_traces WHERE tenant_id = $1 AND source_id = $2 ORDER BY at DESC, ordinal DESC',
    [sourceId],
  );
  return rows.map(({ at, trace }) => ({ at, ...trace }));
}
