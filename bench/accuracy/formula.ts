// What a user could work out in a spreadsheet. Nothing here is shared with the estimator.
import { sum } from '#estimator/math/statistics.js';
import type { Sample } from '#estimator/input/sample.js';
import { HOUR_MS } from '#estimator/math/units.js';

export interface Charge {
  endMs: number;
  chargeAh: number;
  /** Of the BMS's SOC; NaN without one. */
  span: number;
}

const LONGEST_STEP_MS = 700_000;
const LONGEST_REST_MS = 300_000;
export const SHORTEST_SPAN = 0.3;

const isCharging = ({ currentA, speedKph }: Sample): boolean => (currentA ?? 0) > 0 && !speedKph;

/** Runs of charging rows. A pause across which the BMS's SOC stands still is bridged, with nothing counted in it. */
export function chargesOf(samples: readonly Sample[], longestStepMs = LONGEST_STEP_MS): Charge[] {
  const charges: Charge[] = [];
  let chargedMs = -Infinity;
  samples.forEach((sample, index) => {
    if (!isCharging(sample)) return;
    const isResumed = !samples[index - 1]?.currentA && sample.timeMs - chargedMs < LONGEST_REST_MS;
    chargedMs = sample.timeMs;
    const before = samples[Math.max(0, index - 1)];
    const [stepMs, rise] = [sample.timeMs - before.timeMs, (sample.bmsSoc ?? NaN) - (before.bmsSoc ?? NaN)];
    const open = charges.at(-1);
    const isPause = stepMs > longestStepMs;
    if (!open || !(isCharging(before) || isResumed) || (isPause && !(Math.abs(rise) < 0.015))) {
      charges.push({ endMs: sample.timeMs, chargeAh: 0, span: 0 });
      return;
    }
    open.endMs = sample.timeMs;
    open.span += rise;
    if (!isPause) open.chargeAh += (((sample.currentA ?? 0) + (before.currentA ?? 0)) * stepMs) / 2 / HOUR_MS;
  });
  return charges;
}

/** Counted charge ÷ the span of the BMS's SOC, over long charges. */
export function capacityByFormulaAh(samples: readonly Sample[], longestStepMs?: number): number {
  const long = chargesOf(samples, longestStepMs).filter(({ span }) => span >= SHORTEST_SPAN);
  return sum(long.map(({ chargeAh }) => chargeAh)) / sum(long.map(({ span }) => span));
}
