import { selectList, type Tx } from '#database/database.js';
import type { Vehicle } from '#database/generated/client.js';
import { Conditions, readPage, type Connection, type PageRequest } from '#database/paging.js';

export function listVehicles(
  tx: Tx,
  filter: { fleetId?: string | null; archived?: boolean | null },
  request: PageRequest,
): Promise<Connection<Vehicle>> {
  const where = new Conditions().add('archived = ?', filter.archived ?? false).add('fleet_id = ?', filter.fleetId);
  return readPage(
    tx,
    {
      from: 'vehicles',
      select: selectList(['tenantId', 'id', 'name', 'fleetId', 'archived']),
      where,
      keys: [{ sql: 'id', type: 'text' }],
    },
    request,
  );
}

/** Returns the trips that were being watched and have gone with it; null if there was no such vehicle. */
export async function deleteVehicle(tx: Tx, id: string): Promise<string[] | null> {
  const trips = await tx.query<{ id: string }>(
    'SELECT id FROM trips WHERE tenant_id = $1 AND vehicle_id = $2 AND due_at IS NOT NULL',
    [id],
  );
  const deleted = await tx.query('DELETE FROM vehicles WHERE tenant_id = $1 AND id = $2 RETURNING id', [id]);
  return deleted.length > 0 ? trips.map((trip) => trip.id) : null;
}
