import type { LabLog } from '../lab-log.js';
import { isPresent } from '../../clean/plausibility.js';
import type { Sample } from '../../input/sample.js';
import type { PackSpec } from '../../spec/spec.js';
import { HOUR_MS } from '../../math/units.js';
import type { PackLog } from './survey.js';

/** A lab test goes down and up about once. */
const MOST_TEST_CYCLES = 2.5;
const LONGEST_STEP_MS = 600_000;
/** Between two files of one vehicle, it drives no further than this. */
const UNLOGGED = { km: 1500, kph: 100 };

/** Whether a log is of a pack in use, or of many cycles, and not one test on a bench. */
export function isOrdinary({ samples, chargeAh }: LabLog, { capacityAh }: PackSpec): boolean {
  const hasCounter = Array.from(chargeAh ?? []).some((amount) => !Number.isNaN(amount));
  let throughputAh = 0;
  for (const [index, { timeMs, currentA, bmsSoc, speedKph, odometerKm }] of samples.entries()) {
    if (!hasCounter && (isPresent(bmsSoc) || Boolean(speedKph) || Boolean(odometerKm))) return true;
    const stepMs = timeMs - (samples[index - 1]?.timeMs ?? timeMs);
    if (stepMs <= LONGEST_STEP_MS && isPresent(currentA)) throughputAh += (Math.abs(currentA) * stepMs) / HOUR_MS;
  }
  return throughputAh > 2 * MOST_TEST_CYCLES * capacityAh;
}

const hasOdometer = ({ odometerKm }: Sample): boolean => (odometerKm ?? 0) > 0;

function goesOn(earlier: readonly Sample[], later: readonly Sample[]): boolean {
  const [last, first] = [earlier.findLast(hasOdometer), later.find(hasOdometer)];
  if (!last || !first || later[0].timeMs <= earlier[earlier.length - 1].timeMs) return false;
  const km = (first.odometerKm ?? NaN) - (last.odometerKm ?? NaN);
  return km >= -1 && km <= Math.min(UNLOGGED.km, 1 + (UNLOGGED.kph * (first.timeMs - last.timeMs)) / HOUR_MS);
}

/** Each log is a pack, unless its clock and odometer go on from another's. */
export function packsOf(logs: readonly LabLog[]): PackLog[] {
  const packs: LabLog[][] = [];
  for (const log of logs.toSorted((a, b) => (a.samples.at(0)?.timeMs ?? 0) - (b.samples.at(0)?.timeMs ?? 0))) {
    const known = packs.find((parts) => goesOn(parts[parts.length - 1].samples, log.samples));
    if (known) known.push(log);
    else packs.push([log]);
  }
  return packs.map((parts) => ({
    name: parts.length > 1 ? `${parts[0].name} and ${parts.length - 1} more` : parts[0].name,
    samples: parts.flatMap(({ samples }) => samples),
  }));
}
