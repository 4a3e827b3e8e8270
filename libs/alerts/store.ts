import { rankOf, SEVERITIES } from '#estimator/judge/alert.js';
import { columnList, recordset, selectList, takeExcluded, type Tx } from '#database/database.js';
import { statusOf, type Alert, type Change } from './lifecycle.js';
import { queueNotifications } from './notify/routing.js';

const FIELDS = [
  'id',
  'packId',
  'key',
  'kind',
  'severity',
  'cell',
  'raisedAtMs',
  'clearedAtMs',
  'sinceMs',
  'occurrences',
  'value',
  'expected',
  'unit',
  'message',
  'action',
  'acknowledged',
  'resolvedByPerson',
  'touched',
  'assignee',
  'snoozedUntilMs',
  'seenRank',
  'seenOccurrences',
  'notifiedRank',
  'unconfirmed',
  'withdrawn',
] satisfies (keyof Alert)[];
const STORED_FIELDS = [...FIELDS, 'status', 'urgency'];

export const ALERT = selectList(FIELDS);
export const IS_SNOOZED = `(coalesce(snoozed_until_ms, 0) > date_part('epoch', now()) * 1000)`;
export const urgencyOf = (severity: Alert['severity']): number => SEVERITIES.length - 1 - rankOf(severity);

/**
 * Everyone who changes a pack's alerts first locks the pack's row, which also holds their count. With one order of
 * locking, a worker and a person never deadlock, and neither overwrites the other.
 */
export async function lockAlertsOf(tx: Tx, packIds: readonly string[]): Promise<void> {
  await tx.prepared('SELECT FROM packs WHERE tenant_id = $1 AND id = ANY ($2) ORDER BY id FOR NO KEY UPDATE', [
    packIds,
  ]);
}

export const alertsById = (tx: Tx, ids: readonly string[]): Promise<Alert[]> =>
  tx.query(`SELECT ${ALERT} FROM alerts WHERE tenant_id = $1 AND id = ANY ($2)`, [ids]);

export interface Author {
  actor: string;
  note?: string | null;
}

/** Stores the alerts, their history and their notifications, and tells subscribers. Returns the new deliveries' ids. */
export async function saveChanges(tx: Tx, changes: readonly Change[], author?: Author): Promise<string[]> {
  if (changes.length === 0) return [];
  const alerts = changes.map(({ alert }) => ({
    ...alert,
    status: statusOf(alert),
    urgency: urgencyOf(alert.severity),
  }));
  await tx.prepared(
    `INSERT INTO alerts (tenant_id, ${columnList(STORED_FIELDS)})
     SELECT $1, ${columnList(STORED_FIELDS)}
     FROM json_populate_recordset(NULL::alerts, $2)
     ON CONFLICT (tenant_id, id)
     DO UPDATE SET ${takeExcluded(STORED_FIELDS)}`,
    [recordset(alerts)],
  );
  const events = changes.flatMap(({ alert, events: actions }) =>
    actions.map((action) => ({ alertId: alert.id, action, ...author })),
  );
  await tx.prepared(
    `WITH logged AS (
       INSERT INTO alert_events (tenant_id, alert_id, action, actor, note)
       SELECT $1, alert_id, action, actor, note
       FROM json_populate_recordset(NULL::alert_events, $2)
     ), counted AS (
       UPDATE packs
       SET (open_alerts, urgency) = (
         SELECT count(*), coalesce(min(urgency), 3)
         FROM alerts
         WHERE tenant_id = $1 AND pack_id = packs.id AND status <> 'RESOLVED'
       )
       WHERE tenant_id = $1 AND id = ANY ($3)
     )
     SELECT pg_notify('packwatch', json_build_array($1::uuid, 'alert', id)::text)
     FROM unnest($4::text[]) AS id`,
    [
      recordset(events),
      alerts.map(({ packId }) => packId),
      changes.filter((change) => change.events.length > 0).map(({ alert }) => alert.id),
    ],
  );
  const deliveryIds: string[] = [];
  for (const { alert, notify } of changes) if (notify) deliveryIds.push(...(await queueNotifications(tx, alert)));
  return deliveryIds;
}
