import type { Outlook } from '#estimator/report/outlook.js';
import type { Trip } from '#estimator/report/range-check.js';
import { selectList, type Database, type Tx } from '#database/database.js';
import { readDetails } from '#history/states/store.js';

export interface PlannedTrip extends Trip {
  id: string;
  vehicleId: string;
  name: string | null;
  departsAt: Date;
  cancelled: boolean;
}

const TRIP = selectList([
  'id',
  'vehicleId',
  'name',
  'departsAt',
  'distanceKm',
  'reserveSoc',
  'temperatureC',
  'meanSpeedKph',
  'consumptionKwhPerKm',
  'cancelled',
]);
const MOST_DUE = 1000;

export async function recheckTrips(tx: Tx, vehicleIds: readonly (string | null)[]): Promise<void> {
  if (vehicleIds.every((id) => id === null)) return;
  await tx.prepared(
    'UPDATE trips SET due_at = now() WHERE tenant_id = $1 AND vehicle_id = ANY ($2) AND due_at IS NOT NULL',
    [vehicleIds],
  );
}

export const dueTrips = (database: Database): Promise<{ tenantId: string; id: string }[]> =>
  database.acrossTenants(
    `SELECT tenant_id AS "tenantId", id FROM trips WHERE due_at <= now() ORDER BY due_at LIMIT ${MOST_DUE}`,
  );

/** Marks the trip as checked until it departs, or for good once it is over. */
export async function claimTrip(tx: Tx, id: string): Promise<PlannedTrip | undefined> {
  const text = `
    UPDATE trips
    SET due_at = CASE WHEN departs_at > now() AND NOT cancelled THEN departs_at END
    WHERE tenant_id = $1 AND id = $2
    RETURNING ${TRIP}`;
  return (await tx.query<PlannedTrip>(text, [id])).at(0);
}

/** What a range check needs of a pack. */
export interface PackOutlook {
  id: string;
  vehicleId: string | null;
  outlook: Outlook | null;
}

export async function outlooksOfVehicles(tx: Tx, vehicleIds: readonly string[]): Promise<PackOutlook[]> {
  const packs = await tx.query<Omit<PackOutlook, 'outlook'>>(
    `SELECT id, vehicle_id AS "vehicleId"
     FROM packs
     WHERE tenant_id = $1 AND vehicle_id = ANY ($2) AND NOT archived
     ORDER BY id`,
    [vehicleIds],
  );
  const outlooks = new Map(
    (
      await readDetails(
        tx,
        'outlook',
        packs.map(({ id }) => id),
      )
    ).map(({ id, value }) => [id, value]),
  );
  return packs.map((pack) => ({ ...pack, outlook: outlooks.get(pack.id) ?? null }));
}
