import { checkRange, NotKnownError, type RangeBasis, type RangeCheck, type Trip } from './range-check.js';

export interface VehicleCheck {
  check: (RangeCheck & { asOfMs: number }) | null;
  /** Why there is no check. */
  unknownReason: string | null;
}

/** A range check over all of a vehicle's packs, as old as the stalest of them. */
export function checkVehicle(
  packs: readonly { id: string; outlook: { range: RangeBasis | null } | null }[],
  trip: Trip,
): VehicleCheck {
  try {
    if (packs.length === 0) throw new NotKnownError('The vehicle has no pack.');
    const bases = packs.map(({ id, outlook }) => {
      if (!outlook?.range)
        throw new NotKnownError(
          `The state of charge of pack ${id} is not known: it needs a spec that suits its telemetry, and a voltage or the BMS's SOC.`,
        );
      return outlook.range;
    });
    return {
      check: { ...checkRange(bases, trip), asOfMs: Math.min(...bases.map(({ timeMs }) => timeMs)) },
      unknownReason: null,
    };
  } catch (error) {
    if (error instanceof NotKnownError) return { check: null, unknownReason: error.message };
    throw error;
  }
}
