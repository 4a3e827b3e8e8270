import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { RETURN_WINDOW_MS } from '#estimator/judge/alert-book.js';
import type { Episode } from '#estimator/judge/alert.js';
import { HOUR_MS } from '#estimator/math/units.js';
import type { Tx } from '#database/database.js';
import { newAlert, observe, retire, type Alert, type Change } from './lifecycle.js';
import { ALERT, lockAlertsOf, saveChanges } from './store.js';
import { THEN_SILENT } from './watched.js';

/** A vehicle that was out of reach overnight still pages; last week's log does not. */
export const RECENT_MS = 24 * HOUR_MS;
const FROM_ESTIMATOR = `kind NOT IN ('TELEMETRY_SILENT', 'RANGE_SHORTFALL') AND key <> 'THERMAL_RUNAWAY:${THEN_SILENT}'`;

/** Before a replay from `timeMs`: what it will go over must be found again. */
export async function doubtAlertsAfter(tx: Tx, packId: string, timeMs: number): Promise<void> {
  await lockAlertsOf(tx, [packId]);
  await tx.query(
    `UPDATE alerts
     SET unconfirmed = true
     WHERE tenant_id = $1 AND pack_id = $2 AND ${FROM_ESTIMATOR} AND NOT withdrawn
       AND (cleared_at_ms IS NULL OR cleared_at_ms > $3)`,
    [packId, timeMs],
  );
}

/** Late data may move the sample that raises a fault. It is the same alert if the two lie within a day of each other. */
function findAlert(known: Alert[], episode: Episode): Alert | undefined {
  const sameKey = known.filter(({ key }) => key === episode.key);
  const distanceMs = (alert: Alert): number =>
    Math.max(
      0,
      alert.raisedAtMs - (episode.clearedAtMs ?? Infinity),
      episode.raisedAtMs - (alert.clearedAtMs ?? Infinity),
    );
  const loose = sameKey.filter(
    (alert) => (alert.unconfirmed || alert.withdrawn) && distanceMs(alert) <= RETURN_WINDOW_MS,
  );
  const exact = sameKey
    .filter(({ raisedAtMs }) => raisedAtMs === episode.raisedAtMs)
    .sort((a, b) => Number(a.withdrawn) - Number(b.withdrawn));
  return (
    exact.at(0) ??
    loose
      .sort(
        (a, b) =>
          Number(a.withdrawn) - Number(b.withdrawn) ||
          Number(b.touched) - Number(a.touched) ||
          distanceMs(a) - distanceMs(b),
      )
      .at(0)
  );
}

export interface Findings {
  episodes: Episode[];
  /** The pack's latest analysed sample. */
  latestMs: number;
  /** Given when a replay has just ended: nothing up to this time could be analysed again. */
  replayFloorMs?: number;
}

/** Brings the stored alerts in line with the estimator's episodes. Returns the new deliveries' ids. */
export async function reconcileAlerts(
  tx: Tx,
  packId: string,
  { episodes, latestMs, replayFloorMs }: Findings,
): Promise<string[]> {
  if (episodes.length === 0 && replayFloorMs === undefined) return [];
  await lockAlertsOf(tx, [packId]);
  const known = await tx.prepared<Alert>(
    `SELECT ${ALERT}
     FROM alerts
     WHERE tenant_id = $1 AND pack_id = $2
       AND (unconfirmed OR (key = ANY ($3) AND (withdrawn OR raised_at_ms = ANY ($4))))`,
    [packId, episodes.map(({ key }) => key), episodes.map(({ raisedAtMs }) => raisedAtMs)],
  );
  const nowMs = Date.now();
  const changes: Change[] = [];
  for (const episode of episodes) {
    const found = findAlert(known, episode);
    if (found) known.splice(known.indexOf(found), 1);
    const change = observe(
      found ?? newAlert(randomUUID(), packId, episode),
      episode,
      nowMs - (episode.clearedAtMs ?? latestMs) < RECENT_MS,
      nowMs,
    );
    if (!isDeepStrictEqual(change.alert, found)) changes.push(change);
  }
  if (replayFloorMs !== undefined)
    changes.push(...known.filter(({ unconfirmed }) => unconfirmed).map((alert) => retire(alert, replayFloorMs)));
  return saveChanges(tx, changes);
}
