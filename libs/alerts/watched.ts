import { randomUUID } from 'node:crypto';
import { keyOf, type AlertKind, type Finding } from '#estimator/judge/alert.js';
import { episodeOf } from '#estimator/judge/wording.js';
import type { Tx } from '#database/database.js';
import { newAlert, observe, type Alert } from './lifecycle.js';
import { ALERT, lockAlertsOf, saveChanges } from './store.js';

// Silence needs a clock and a range shortfall a plan, so these two are raised here and not by the estimator.

/** The subject of the THERMAL_RUNAWAY that silence after a doubted hot reading raises. */
export const THEN_SILENT = 'then-silent';

const latestAlert = async (tx: Tx, packId: string, key: string): Promise<Alert | undefined> =>
  (
    await tx.query<Alert>(
      `SELECT ${ALERT}
       FROM alerts
       WHERE tenant_id = $1 AND pack_id = $2 AND key = $3
       ORDER BY raised_at_ms DESC LIMIT 1`,
      [packId, key],
    )
  ).at(0);

/** With `mayReturn`, an earlier alert of the same key comes back instead of a new one. Returns the deliveries' ids. */
export async function raiseWatched(tx: Tx, packId: string, finding: Finding, mayReturn: boolean): Promise<string[]> {
  await lockAlertsOf(tx, [packId]);
  const nowMs = Date.now();
  const episode = episodeOf(finding, nowMs);
  const latest = await latestAlert(tx, packId, episode.key);
  if (latest?.clearedAtMs === null && latest.value === episode.value) return [];
  const known = latest && (latest.clearedAtMs === null || mayReturn) ? latest : undefined;
  const continued = known && {
    ...episodeOf({ ...finding, sinceMs: known.sinceMs }, known.raisedAtMs),
    occurrences: known.occurrences + Number(known.clearedAtMs !== null),
  };
  return saveChanges(tx, [
    observe(known ?? newAlert(randomUUID(), packId, episode), continued ?? episode, true, nowMs),
  ]);
}

/** On one pack, on all but one, or on all. */
export async function clearWatched(
  tx: Tx,
  kind: AlertKind,
  subject: string | undefined,
  on: { packId?: string; exceptPackId?: string },
): Promise<void> {
  const find = (): Promise<Alert[]> =>
    tx.query<Alert>(
      `SELECT ${ALERT}
       FROM alerts
       WHERE tenant_id = $1 AND key = $2 AND cleared_at_ms IS NULL AND ($3::text IS NULL OR pack_id = $3)
         AND pack_id IS DISTINCT FROM $4`,
      [keyOf(kind, subject), on.packId, on.exceptPackId],
    );
  const packIds = (await find()).map(({ packId }) => packId);
  if (packIds.length === 0) return;
  await lockAlertsOf(tx, packIds);
  await saveChanges(
    tx,
    (await find()).map((alert) => ({ alert: { ...alert, clearedAtMs: Date.now() }, events: ['CLEARED'] })),
  );
}
