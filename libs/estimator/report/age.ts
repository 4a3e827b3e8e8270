import { orElse, orNull } from '../math/statistics.js';
import { DAY_MS } from '../math/units.js';
import type { Outputs } from './outputs.js';

export interface Age {
  cycles: number;
  /** Otherwise nothing tells of its use before the first sample, and `cycles` are those seen. */
  isComplete: boolean;
  distanceKm: number | null;
  days: number | null;
}

/** A vehicle comes from its maker with up to this on its odometer. */
const DELIVERY_KM = 2000;
const TELLING_KM = 100;

export function ageOf({ pack, cleaned, health, accounts }: Outputs): Age {
  const [{ replacement, capacity }, { usage, use, cycles: seenCycles }] = [health, accounts];
  const [{ odometerKm }, { isDated, earlierCycles }] = [cleaned.odometer, capacity];
  const isReplaced = !Number.isNaN(replacement.timeMs);
  const cameNew = (pack.spec.priorCycles ?? (odometerKm < 1.1 * usage.distanceKm + DELIVERY_KM ? 0 : NaN)) === 0;
  const byOdometer = usage.distanceKm > TELLING_KM ? (odometerKm * seenCycles) / usage.distanceKm : NaN;
  const cycles = isDated ? earlierCycles + seenCycles : cameNew ? seenCycles : byOdometer;
  const distanceKm = isReplaced ? use.distanceKm : orElse(odometerKm, cameNew ? usage.distanceKm : NaN);
  const sinceMs = isReplaced
    ? replacement.timeMs
    : orElse(Date.parse(pack.spec.inServiceAt ?? ''), cameNew ? usage.firstTimeMs : NaN);
  return {
    cycles: orElse(cycles, seenCycles),
    isComplete: !Number.isNaN(cycles),
    distanceKm: distanceKm > 0 ? distanceKm : null,
    days: orNull(Math.max(0, cleaned.reading.timeMs - sinceMs) / DAY_MS),
  };
}
