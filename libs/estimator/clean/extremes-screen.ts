import type { Pack } from '../spec/pack.js';
import type { Sample } from '../input/sample.js';
import { DAY_MS } from '../math/units.js';
import { plausibleCurrentA, plausiblePackV } from './plausibility.js';
import { UNSAVED } from '../phase/saved.js';

/** Both extremes must leave the average cell by this much more than before, and the load's step explains some. */
const PAIR_JUMP_V = 0.06;
const LOAD_MARGIN = 2;
const LIKE_SIZE = 0.5;
const SAMPLES_FOR_FAULT = 3;

export const extremesState = (saved = UNSAVED) => ({
  aboveV: saved.number(),
  belowV: saved.number(),
  cRate: saved.number(0),
  count: saved.number(0),
  sinceMs: saved.number(),
  lastMs: saved.number(),
  sizeV: saved.number(0),
});
export type Extremes = ReturnType<typeof extremesState>;

export const hasLooseWire = ({ count }: Extremes): boolean => count >= SAMPLES_FOR_FAULT;

/**
 * Two neighbours share a sense wire. Where it is loose, the highest cell leaps up as far as the lowest leaps down, and
 * the pack voltage stays. Returns whether the sample's extremes show that.
 */
export function showsLooseWire(state: Extremes, sample: Sample, { spec, chemistry, cellsPerReading }: Pack): boolean {
  if (sample.cellVoltagesV?.[0] || !sample.cellMinV || !sample.cellMaxV) return false;
  const meanV = plausiblePackV(sample.voltageV) / spec.cellsInSeries;
  const aboveV = sample.cellMaxV / cellsPerReading - meanV;
  const belowV = meanV - sample.cellMinV / cellsPerReading;
  if (!(aboveV + belowV >= 0 && aboveV < chemistry.nominalV)) return false;
  const cRate = plausibleCurrentA(sample.currentA, spec.capacityAh) / spec.capacityAh || 0;
  const upV = aboveV - state.aboveV;
  const downV = belowV - state.belowV;
  const leastV = PAIR_JUMP_V + LOAD_MARGIN * chemistry.resistancesOhmAh[0] * Math.abs(cRate - state.cRate);
  // Near a knee of the curve, sound cells do part both ways.
  const isSteep = meanV < chemistry.safeArea.cellMinV + 0.5 || (chemistry.fullErrorV !== undefined && cRate > 0);
  if (Math.min(upV, downV) > Math.max(isSteep ? 4 * leastV : leastV, LIKE_SIZE * Math.max(upV, downV))) {
    if (state.count++ === 0) state.sinceMs = sample.timeMs;
    state.lastMs = sample.timeMs;
    state.sizeV = (upV + downV) / 2;
    return true;
  }
  if (sample.timeMs - state.lastMs > DAY_MS) state.count = 0;
  state.aboveV = aboveV;
  state.belowV = belowV;
  state.cRate = cRate;
  return false;
}
