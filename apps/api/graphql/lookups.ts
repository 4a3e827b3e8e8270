import type { Outlook, PackState } from '#estimator/pack-state.js';
import type { Fleet, Vehicle } from '#storage/generated/client.js';
import { packDetails, packsById, type StoredPack } from '#storage/packs.js';
import { outlooksOfVehicles, type PackOutlook } from '#storage/trips.js';
import type { Scope } from './scope.js';

// The look-ups that several resolvers share. Each is batched across the request.

export const findPack = (scope: Scope, id: string): Promise<StoredPack | null> =>
  scope.byId('pack', id, (ids) => scope.sql((tx) => packsById(tx, ids)));

export const findState = async (scope: Scope, packId: string): Promise<PackState | null> =>
  (await scope.byId('state', packId, (ids) => scope.sql((tx) => packDetails(tx, 'state', ids))))?.value ?? null;

export const findOutlook = async (scope: Scope, packId: string): Promise<Outlook | null> =>
  (await scope.byId('outlook', packId, (ids) => scope.sql((tx) => packDetails(tx, 'outlook', ids))))?.value ?? null;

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
