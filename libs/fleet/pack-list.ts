import type { Tx } from '#database/database.js';
import { RefusedError } from '#database/errors.js';
import { InputError } from '#estimator/input/input-error.js';
import { packsById } from './packs.js';
import { lockSpecs, savePack, type SpecEdit } from './specs.js';

/** One row of a list of packs. What it leaves out stays as it is. */
export interface ListedPack {
  line: number;
  names: { id: string; name?: string; vehicleId?: string; fleetId?: string; packTypeId?: string };
  spec: SpecEdit;
}

export interface ListOutcome {
  addedCount: number;
  respecifiedCount: number;
  /** Whose spec changed. */
  packIds: string[];
  badRows: { line: number; reason: string }[];
}

/** A fleet holds vehicles, so a pack that is put into one and has no vehicle gets one of its own id. */
async function saveListed(
  tx: Tx,
  { names: { fleetId, ...names }, spec }: ListedPack,
  vehicleBefore?: string | null,
): Promise<string[]> {
  const vehicleId = names.vehicleId ?? (fleetId && (vehicleBefore ?? names.id));
  if (fleetId) await tx.query('INSERT INTO fleets (tenant_id, id) VALUES ($1, $2) ON CONFLICT DO NOTHING', [fleetId]);
  if (vehicleId)
    await tx.query(
      `INSERT INTO vehicles (tenant_id, id, fleet_id) VALUES ($1, $2, $3)
       ON CONFLICT (tenant_id, id) DO UPDATE SET fleet_id = coalesce($3, vehicles.fleet_id)`,
      [vehicleId, fleetId],
    );
  return savePack(tx, { ...names, ...(vehicleId && { vehicleId }) }, spec);
}

/** With the vehicles and fleets that it names. Every row is tried, and nothing is kept if one is bad or `isTrial`. */
export async function savePackList(tx: Tx, packs: ListedPack[], isTrial: boolean): Promise<ListOutcome> {
  await lockSpecs(tx);
  const known = await packsById(
    tx,
    packs.map(({ names }) => names.id),
  );
  const vehicles = new Map(known.map(({ id, vehicleId }) => [id, vehicleId]));
  const outcome: ListOutcome = {
    addedCount: packs.length - known.length,
    respecifiedCount: 0,
    packIds: [],
    badRows: [],
  };
  await tx.script('SAVEPOINT list');
  for (const pack of packs) {
    try {
      outcome.packIds.push(...(await saveListed(tx, pack, vehicles.get(pack.names.id))));
    } catch (error) {
      if (!(error instanceof RefusedError || error instanceof InputError)) throw error;
      outcome.badRows.push({ line: pack.line, reason: error.message });
    }
  }
  outcome.respecifiedCount = outcome.packIds.filter((id) => vehicles.has(id)).length;
  if (!isTrial && outcome.badRows.length === 0) return outcome;
  await tx.script('ROLLBACK TO list');
  return { ...outcome, packIds: [] };
}
