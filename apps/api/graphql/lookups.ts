import type { Fleet, Vehicle } from '#database/generated/client.js';
import { NotFoundError } from '#database/errors.js';
import { packsById, type StoredPack } from '#fleet/packs.js';
import { findPackTypes, type PackType } from '#fleet/specs.js';
import { outlooksOfVehicles, type PackOutlook } from '#fleet/trips.js';
import type { Details } from '#history/states/codec.js';
import { readDetails } from '#history/states/store.js';
import type { Scope } from './scope.js';

// The look-ups that several resolvers share. Each is batched across the request.

/** For a field that cannot be null, though another request may have just deleted what it refers to. */
export async function mustFind<Row>(what: string, id: string, lookup: Promise<Row | null>): Promise<Row> {
  const row = await lookup;
  if (!row) throw new NotFoundError(what, id);
  return row;
}

export const findPackType = (scope: Scope, id: string | null): Promise<PackType | null> =>
  scope.byId('pack type', id, (ids) =>
    scope.models((models, tenantId) => findPackTypes(models, { tenantId, id: { in: ids } })),
  );

export const findPack = (scope: Scope, id: string): Promise<StoredPack | null> =>
  scope.byId('pack', id, (ids) => scope.sql((tx) => packsById(tx, ids)));

export const findDetail = async <Column extends keyof Details>(
  scope: Scope,
  column: Column,
  packId: string,
): Promise<Details[Column] | null> =>
  (await scope.byId(column, packId, (ids) => scope.sql((tx) => readDetails(tx, column, ids))))?.value ?? null;

export const findVehicleOutlooks = (scope: Scope, vehicleId: string): Promise<PackOutlook[]> =>
  scope.batch<PackOutlook>(
    'vehicle outlooks',
    vehicleId,
    (pack) => pack.vehicleId,
    (ids) => scope.sql((tx) => outlooksOfVehicles(tx, ids)),
  );

export const findVehicle = (scope: Scope, id: string | null): Promise<Vehicle | null> =>
  scope.byId('vehicle', id, (ids) =>
    scope.models(({ vehicle }, tenantId) => vehicle.findMany({ where: { tenantId, id: { in: ids } } })),
  );

export const findFleet = (scope: Scope, id: string | null): Promise<Fleet | null> =>
  scope.byId('fleet', id, (ids) =>
    scope.models(({ fleet }, tenantId) => fleet.findMany({ where: { tenantId, id: { in: ids } } })),
  );
