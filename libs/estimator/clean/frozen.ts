import { orElse } from '../math/statistics.js';
import type { Sample } from '../input/sample.js';
import { HOUR_MS } from '../math/units.js';
import { UNSAVED } from '../phase/saved.js';

/** The coarsest dashboards step by ten per cent. No vehicle goes this far on less, nor holds one current for the other. */
const SOC_MOVES_WITHIN = { charge: 0.12, km: 80 };
const CURRENT_MOVES_WITHIN = { km: 10, samples: 10 };
/** Further apart than this, two samples do not show the charge between them. */
const LONGEST_STEP_MS = 125_000;

/** How long the current and the BMS's SOC have each stood at one value. */
export const standstillState = (saved = UNSAVED) => ({
  timeMs: saved.number(),
  odometerKm: saved.number(),
  soc: { value: saved.number(), charge: saved.number(0), km: saved.number(0), isFrozen: saved.flag() },
  current: { value: saved.number(), km: saved.number(0), samples: saved.number(0), isFrozen: saved.flag() },
});
export type Standstill = ReturnType<typeof standstillState>;

/** A reading that stands still while the others say that it must have moved is frozen, until it moves again. */
export function watchStandstill(
  state: Standstill,
  { timeMs, odometerKm }: Sample,
  cRate: number,
  bmsSoc: number,
): void {
  const { soc, current } = state;
  const stepMs = timeMs - state.timeMs;
  const stepKm = orElse((odometerKm || NaN) - state.odometerKm, 0);
  // Whole cycles hide in a long step, and may end where they began.
  const km = stepKm > 0 && stepKm < SOC_MOVES_WITHIN.km / 4 ? stepKm : 0;
  state.timeMs = timeMs;
  state.odometerKm = odometerKm || state.odometerKm;

  soc.charge += stepMs <= LONGEST_STEP_MS ? (orElse(cRate, 0) * stepMs) / HOUR_MS : 0;
  soc.km += km;
  if (!Number.isNaN(bmsSoc) && bmsSoc !== soc.value) {
    soc.value = bmsSoc;
    soc.charge = soc.km = 0;
    soc.isFrozen = false;
  }
  // At its ends, a dashboard may wait for the pack.
  const isWaiting = soc.value === 0 || (soc.value === 1 && soc.charge > 0);
  soc.isFrozen ||= !isWaiting && (Math.abs(soc.charge) > SOC_MOVES_WITHIN.charge || soc.km > SOC_MOVES_WITHIN.km);

  current.km += km;
  if (Number.isNaN(cRate)) return;
  if (cRate !== current.value) {
    current.value = cRate;
    current.km = current.samples = 0;
  }
  current.samples += Number(km > 0);
  current.isFrozen = current.km > CURRENT_MOVES_WITHIN.km && current.samples >= CURRENT_MOVES_WITHIN.samples;
}
