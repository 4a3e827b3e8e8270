import { concatenated, type Database, type Tx } from '#database/database.js';

export interface InboxEntry {
  tenantId: string;
  packId: string;
  weight: number;
  isBacklog: boolean;
  data: Buffer;
}

/** A sample costs about as much to analyse as this many of its values. */
export const SAMPLE_WEIGHT = 100;
const MOST_ENTRIES_TAKEN = 2000;
const STORE_TIMEOUT_MS = 10_000;

/** Resolves once the entries are on disk. */
export async function storeEntries(database: Database, entries: readonly InboxEntry[]): Promise<void> {
  const column = <Field extends keyof InboxEntry>(field: Field): InboxEntry[Field][] =>
    entries.map((entry) => entry[field]);
  // The setting makes the commit wait for the disk, also on a server that is configured not to.
  await database.callAsTenants(
    `store_chunks($1, $2, $3, $4, $5, $6, $7),
     CASE current_setting('synchronous_commit') WHEN 'off' THEN set_config('synchronous_commit', 'on', true) END`,
    [column('tenantId'), column('packId'), column('weight'), column('isBacklog'), ...concatenated(column('data'))],
    STORE_TIMEOUT_MS,
  );
}

export interface Taken {
  /** In the order of their arrival. */
  chunks: Buffer[];
  lastReceivedAt: Date | null;
  mayHaveMore: boolean;
}

/** Removes a pack's oldest entries, up to about `mostWeight`. They come back if the transaction fails. */
export async function takeEntries(tx: Tx, packId: string, mostWeight: number): Promise<Taken> {
  const rows = await tx.prepared<{ seq: number; weight: number; receivedAt: Date; data: Buffer }>(
    `DELETE FROM inbox
     WHERE tenant_id = $1 AND pack_id = $2
       AND seq <= (
         SELECT max(seq)
         FROM (
           SELECT seq, sum(weight) OVER (ORDER BY seq) - weight AS before
           FROM inbox
           WHERE tenant_id = $1 AND pack_id = $2
           ORDER BY seq LIMIT ${MOST_ENTRIES_TAKEN}
         ) AS oldest
         WHERE before < $3
       )
     RETURNING seq, weight, received_at AS "receivedAt", data`,
    [packId, mostWeight],
  );
  rows.sort((a, b) => a.seq - b.seq);
  return {
    chunks: rows.map(({ data }) => data),
    lastReceivedAt: rows.at(-1)?.receivedAt ?? null,
    mayHaveMore:
      rows.length >= MOST_ENTRIES_TAKEN || rows.reduce((total, { weight }) => total + weight, 0) >= mostWeight,
  };
}
