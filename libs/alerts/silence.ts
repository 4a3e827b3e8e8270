import { HOUR_MS } from '#estimator/units.js';
import type { Database, Tx } from '#database/database.js';
import type { PackRef } from '#history/progress.js';
import { raiseWatched } from './watched.js';

const IS_DUE = 'NOT is_silent AND NOT archived AND silent_at <= now()';
const MOST_AT_A_TIME = 500;

export const packsGoneSilent = (database: Database): Promise<PackRef[]> =>
  database.acrossTenants(
    `SELECT tenant_id AS "tenantId", id AS "packId" FROM packs WHERE ${IS_DUE} LIMIT ${MOST_AT_A_TIME}`,
  );

/** Takes the pack's lock for granted. Returns the deliveries' ids. */
export async function raiseSilence(tx: Tx, packId: string): Promise<string[]> {
  const pack = (
    await tx.query<{ lastContactAt: Date; silentAt: Date }>(
      `UPDATE packs
       SET is_silent = true
       WHERE tenant_id = $1 AND id = $2 AND ${IS_DUE}
         AND NOT EXISTS (SELECT FROM inbox WHERE tenant_id = $1 AND pack_id = $2)
       RETURNING last_contact_at AS "lastContactAt", silent_at AS "silentAt"`,
      [packId],
    )
  ).at(0);
  if (!pack) return [];
  const sinceMs = pack.lastContactAt.getTime();
  const limitH = Number(((pack.silentAt.getTime() - sinceMs) / HOUR_MS).toPrecision(3));
  return raiseWatched(
    tx,
    packId,
    {
      kind: 'TELEMETRY_SILENT',
      severity: 'WARNING',
      value: (Date.now() - sinceMs) / HOUR_MS,
      expected: limitH,
      unit: 'h',
      sinceMs,
      observation: `The pack has sent nothing for over ${limitH} hours`,
      action: 'Its figures are stale and faults go unseen: check the vehicle and its telematics unit.',
    },
    false,
  );
}
