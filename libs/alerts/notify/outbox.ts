import type { Database, Tx } from '#database/database.js';
import type { AlertKind } from '#estimator/judge/alert.js';
import { utcMinute } from '#estimator/judge/wording.js';
import { worstFirst, type Message, type Notification } from './message.js';
import { CLAIM_S } from './retries.js';
import { gather } from './storms.js';

export interface ClaimedMessage extends Message {
  channelId: string;
  failures: number;
  queuedAt: Date;
}

/** A delivery that is in no storm is its own message. */
const OF_MESSAGE = 'deliveries.tenant_id = $1 AND (deliveries.id = $2 OR message_id = $2)';

async function ifDue(tx: Tx, id: string) {
  const rows = await tx.query<{ channelId: string; stormKind: AlertKind | null; messageId: string | null }>(
    `SELECT channel_id AS "channelId", storm_kind AS "stormKind", message_id AS "messageId"
     FROM deliveries
     WHERE tenant_id = $1 AND id = $2 AND status = 'PENDING' AND due_at <= now()`,
    [id],
  );
  return rows.at(0);
}

async function messageIdOf(tx: Tx, id: string): Promise<string | null | undefined> {
  const delivery = await ifDue(tx, id);
  if (!delivery?.stormKind) return delivery && id;
  await tx.query('SELECT pg_advisory_xact_lock(8, hashtext($1 || $2))', [delivery.channelId]);
  if ((await ifDue(tx, id))?.messageId === null) await gather(tx, delivery.channelId, delivery.stormKind);
  return (await ifDue(tx, id))?.messageId;
}

/** The message that a delivery goes in. Undefined if it is not due, its receiver asked for a pause, or another worker has it. */
export async function claimMessage(tx: Tx, deliveryId: string): Promise<ClaimedMessage | undefined> {
  const id = await messageIdOf(tx, deliveryId);
  if (!id) return undefined;
  const rows = await tx.query<
    Omit<ClaimedMessage, 'id' | 'notifications'> & { payload: Notification; isPaused: boolean | null }
  >(
    `UPDATE deliveries
     SET due_at = CASE WHEN not_before > now() THEN not_before ELSE now() + interval '${CLAIM_S} seconds' END
     FROM channels, tenants
     WHERE ${OF_MESSAGE} AND status = 'PENDING' AND due_at <= now()
       AND (channels.tenant_id, channels.id) = ($1, channel_id) AND tenants.id = $1
     RETURNING channel_id AS "channelId", payload, failures, deliveries.created_at AS "queuedAt", type, target, secret,
       tenants.name AS "tenantName", not_before > now() AS "isPaused"`,
    [id],
  );
  const latest = rows.sort((a, b) => a.queuedAt.getTime() - b.queuedAt.getTime()).at(-1);
  if (!latest || latest.isPaused) return undefined;
  const notifications = worstFirst(rows.map(({ payload }) => payload));
  const packs = await tx.query<{ name: string | null }>('SELECT name FROM packs WHERE tenant_id = $1 AND id = $2', [
    notifications[0].data.packId,
  ]);
  return { ...latest, id, notifications, packName: packs.at(0)?.name };
}

const AT_TARGET = 'tenant_id = $1 AND id = $2 AND target = $3';

/** Holds back all of the channel's deliveries, unless it has been given another target meanwhile. */
export async function pauseChannel(tx: Tx, { channelId, target }: ClaimedMessage, pauseMs: number): Promise<void> {
  await tx.query(`UPDATE channels SET not_before = now() + $4 * interval '1 ms' WHERE ${AT_TARGET}`, [
    channelId,
    target,
    pauseMs,
  ]);
}

/** For a receiver that says that it is gone for good. */
export async function turnChannelOff(tx: Tx, { channelId, target }: ClaimedMessage): Promise<void> {
  await tx.query(
    `WITH gone AS (UPDATE channels SET enabled = false, disabled_reason = $4 WHERE ${AT_TARGET} RETURNING id)
     UPDATE deliveries SET status = 'FAILED'
     WHERE tenant_id = $1 AND status = 'PENDING' AND channel_id IN (SELECT id FROM gone)`,
    [channelId, target, `The receiver answered 410 Gone at ${utcMinute(Date.now())}.`],
  );
}

export async function logAttempt(tx: Tx, messageId: string, error: string | null): Promise<void> {
  const attempt = { at: new Date().toISOString(), error: error?.replace(/\p{Cc}|\p{Cs}/gu, ' ').slice(0, 300) ?? null };
  await tx.query(`UPDATE deliveries SET attempts = attempts || $3::jsonb WHERE ${OF_MESSAGE}`, [
    messageId,
    JSON.stringify([attempt]),
  ]);
}

/** `retryInMs` is null after the last attempt. */
export async function recordAttempt(
  tx: Tx,
  messageId: string,
  error: string | null,
  retryInMs: number | null,
): Promise<void> {
  const status = error === null ? 'DELIVERED' : retryInMs === null ? 'FAILED' : 'PENDING';
  await logAttempt(tx, messageId, error);
  await tx.query(
    `UPDATE deliveries SET status = $3, failures = failures + $4, due_at = now() + $5 * interval '1 ms' WHERE ${OF_MESSAGE}`,
    [messageId, status, Number(error !== null), retryInMs ?? 0],
  );
}

export const overdueDeliveries = (database: Database): Promise<{ tenantId: string; id: string }[]> =>
  database.acrossTenants(
    `SELECT tenant_id AS "tenantId", id
     FROM deliveries
     WHERE status = 'PENDING' AND due_at < now() - interval '1 second'
     ORDER BY due_at LIMIT 500`,
  );
