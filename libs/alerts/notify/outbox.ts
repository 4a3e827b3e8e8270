import { rankOf, SEVERITIES } from '#estimator/faults/alert.js';
import type { Database, Tx } from '#database/database.js';
import type { Alert } from '../lifecycle.js';
import { alertView, type AlertView } from '../view.js';

/** The body of a webhook, shaped as Standard Webhooks suggests. */
export interface Notification {
  type: 'alert.raised';
  timestamp: string;
  data: AlertView;
}

/** One delivery for each channel that wants this alert, in the transaction that stores the alert. */
export async function queueNotifications(tx: Tx, alert: Alert): Promise<string[]> {
  const notification: Notification = {
    type: 'alert.raised',
    timestamp: new Date().toISOString(),
    data: alertView(alert),
  };
  const rows = await tx.prepared<{ id: string }>(
    `INSERT INTO deliveries (tenant_id, channel_id, alert_id, payload)
     SELECT $1, channels.id, $2, $3
     FROM channels, packs
     LEFT JOIN vehicles ON (vehicles.tenant_id, vehicles.id) = (packs.tenant_id, vehicle_id)
     WHERE channels.tenant_id = $1 AND packs.tenant_id = $1 AND packs.id = $4 AND enabled AND min_severity = ANY ($5)
       AND (kinds = '{}' OR $6 = ANY (kinds)) AND (fleet_ids = '{}' OR fleet_id = ANY (fleet_ids))
     RETURNING id`,
    [alert.id, JSON.stringify(notification), alert.packId, SEVERITIES.slice(0, rankOf(alert.severity) + 1), alert.kind],
  );
  return rows.map(({ id }) => id);
}

export interface ClaimedDelivery {
  id: string;
  channelId: string;
  payload: Notification;
  failures: number;
  type: 'WEBHOOK' | 'EMAIL';
  target: string;
  secret: string | null;
}

/** Longer than an attempt can take; after it, a sender that died is presumed to have sent nothing. */
const CLAIM_S = 45;

/** Undefined if it is not due, its receiver asked for a pause, or another worker has it. */
export async function claimDelivery(tx: Tx, id: string): Promise<ClaimedDelivery | undefined> {
  const rows = await tx.query<ClaimedDelivery & { isPaused: boolean | null }>(
    `UPDATE deliveries
     SET due_at = CASE WHEN not_before > now() THEN not_before ELSE now() + interval '${CLAIM_S} seconds' END
     FROM channels
     WHERE deliveries.tenant_id = $1 AND deliveries.id = $2 AND status = 'PENDING' AND due_at <= now()
       AND (channels.tenant_id, channels.id) = ($1, channel_id)
     RETURNING deliveries.id, channel_id AS "channelId", payload, failures, type, target, secret, not_before > now() AS "isPaused"`,
    [id],
  );
  return rows.find(({ isPaused }) => !isPaused);
}

const AT_TARGET = 'tenant_id = $1 AND id = $2 AND target = $3';

/** Holds back all of the channel's deliveries, unless it has been given another target meanwhile. */
export async function pauseChannel(tx: Tx, { channelId, target }: ClaimedDelivery, pauseMs: number): Promise<void> {
  await tx.query(`UPDATE channels SET not_before = now() + $4 * interval '1 ms' WHERE ${AT_TARGET}`, [
    channelId,
    target,
    pauseMs,
  ]);
}

/** For a receiver that says that it is gone for good. */
export async function turnChannelOff(tx: Tx, { channelId, target }: ClaimedDelivery): Promise<void> {
  await tx.query(
    `WITH gone AS (UPDATE channels SET enabled = false, disabled_reason = $4 WHERE ${AT_TARGET} RETURNING id)
     UPDATE deliveries SET status = 'FAILED'
     WHERE tenant_id = $1 AND status = 'PENDING' AND channel_id IN (SELECT id FROM gone)`,
    [channelId, target, `The receiver answered 410 Gone at ${new Date().toISOString()}.`],
  );
}

/** `retryInMs` is null after the last attempt. */
export async function recordAttempt(tx: Tx, id: string, error: string | null, retryInMs: number | null): Promise<void> {
  const status = error === null ? 'DELIVERED' : retryInMs === null ? 'FAILED' : 'PENDING';
  await tx.query(
    `UPDATE deliveries
     SET status = $3, failures = failures + $4, attempts = attempts || $5::jsonb,
       due_at = now() + $6 * interval '1 ms'
     WHERE tenant_id = $1 AND id = $2`,
    [
      id,
      status,
      Number(error !== null),
      JSON.stringify([
        { at: new Date().toISOString(), error: error?.replace(/\p{Cc}|\p{Cs}/gu, ' ').slice(0, 300) ?? null },
      ]),
      retryInMs ?? 0,
    ],
  );
}

export const overdueDeliveries = (database: Database): Promise<{ tenantId: string; id: string }[]> =>
  database.acrossTenants(
    `SELECT tenant_id AS "tenantId", id
     FROM deliveries
     WHERE status = 'PENDING' AND due_at < now() - interval '1 second'
     ORDER BY due_at LIMIT 500`,
  );
