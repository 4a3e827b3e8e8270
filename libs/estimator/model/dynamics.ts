import type { CellModel } from './cell-model.js';

type Branch = Pick<CellModel['branches'][number], 'timeConstantS' | 'kneeC'>;

export const drivingRate = ({ kneeC }: Branch, cRate: number): number =>
  kneeC === undefined ? cRate : kneeC * Math.asinh(cRate / kneeC);

export const decayOver = ({ timeConstantS }: Branch, durationS: number): number =>
  timeConstantS > 0 ? Math.exp(-durationS / timeConstantS) : 0;

/** Advances each branch's filtered C-rate, exactly for a current that moves linearly between two samples. */
export function advanceBranches(
  branches: readonly Branch[],
  ratesC: Float64Array,
  fromC: number,
  toC: number,
  durationS: number,
): void {
  for (let index = 0; index < branches.length; index++) {
    const branch = branches[index];
    const to = drivingRate(branch, toC);
    if (branch.timeConstantS === 0) {
      ratesC[index] = to;
    } else if (durationS > 0) {
      const from = drivingRate(branch, fromC);
      const decay = decayOver(branch, durationS);
      ratesC[index] =
        to + decay * (ratesC[index] - from) - ((to - from) * (1 - decay) * branch.timeConstantS) / durationS;
    }
  }
}

/** Hysteresis runs from −1 (after discharge) to 1 (after charge), and moves with charge, not with time. */
export function advanceHysteresis(hysteresis: number, rate: number, socMoved: number): number {
  const toward = Math.sign(socMoved);
  return toward + (hysteresis - toward) * Math.exp(-rate * Math.abs(socMoved));
}
