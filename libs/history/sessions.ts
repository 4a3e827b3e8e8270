import type { Session } from '#estimator/range/sessions.js';
import { columnList, recordset, selectList, takeExcluded, type Tx } from '#database/database.js';
import { Conditions, readPage, type Connection, type PageRequest } from '#database/paging.js';

export type StoredSession = Omit<Session, 'charge'> & { isOpen: boolean };

const FIELDS = [
  'startMs',
  'endMs',
  'kind',
  'isOpen',
  'energyKwh',
  'distanceKm',
  'startSoc',
  'endSoc',
  'peakTemperatureC',
];

/** Stores the finished sessions, and replaces the one under way. */
export async function saveSessions(tx: Tx, packId: string, finished: Session[], open: Session | null): Promise<void> {
  const sessions = [...finished, ...(open ? [open] : [])].map((session) => ({ ...session, isOpen: session === open }));
  await tx.prepared(
    `WITH stale AS (
       DELETE FROM sessions WHERE tenant_id = $1 AND pack_id = $2 AND is_open AND start_ms <> ALL ($4::bigint[])
     )
     INSERT INTO sessions (tenant_id, pack_id, ${columnList(FIELDS)})
     SELECT $1, $2, ${columnList(FIELDS)}
     FROM json_populate_recordset(NULL::sessions, $3)
     ON CONFLICT (tenant_id, pack_id, start_ms)
     DO UPDATE SET ${takeExcluded(FIELDS)}`,
    [packId, recordset(sessions), sessions.map(({ startMs }) => startMs)],
  );
}

export async function removeSessionsAfter(tx: Tx, packId: string, timeMs: number): Promise<void> {
  await tx.query('DELETE FROM sessions WHERE tenant_id = $1 AND pack_id = $2 AND end_ms > $3', [packId, timeMs]);
}

export interface SessionFilter {
  kind?: Session['kind'] | null;
  from?: Date | null;
  to?: Date | null;
}

/** Newest first. */
export function listSessions(
  tx: Tx,
  packId: string,
  filter: SessionFilter,
  request: PageRequest,
): Promise<Connection<StoredSession>> {
  const where = new Conditions()
    .add('pack_id = ?', packId)
    .add('kind = ?', filter.kind)
    .add('end_ms >= ?', filter.from?.getTime())
    .add('start_ms <= ?', filter.to?.getTime());
  return readPage(
    tx,
    {
      from: 'sessions',
      select: selectList(FIELDS),
      where,
      keys: [{ sql: 'start_ms', type: 'bigint' }],
      descending: true,
    },
    request,
  );
}
