import { ERROR_V, FIRST_BRANCH, HYSTERESIS_V, REFERENCE_C, SHIFT_V } from '../model/circuit.js';
import { advanceBranches, advanceHysteresis } from '../model/dynamics.js';
import type { Pack } from '../spec/pack.js';
import type { Reading } from '../clean/reading.js';
import { HOUR_S } from '../math/units.js';
import { FAST_SCALE, HYSTERESIS, MID_RATE, SLOW_RATE, SLOW_SCALE } from './hypothesis.js';
import { UNSAVED } from '../phase/saved.js';

/** The load that is on at a sample has been on for a moment already. */
const MOMENT_S = 5;

export const modelState = (pack: Pack, saved = UNSAVED) => ({
  ratesC: saved.isNew ? new Float64Array(pack.circuit.model.branches.length) : saved.float64s(),
  hysteresis: saved.number(0),
  temperatureC: saved.number(REFERENCE_C),
});
export type ModelState = ReturnType<typeof modelState>;

/** The cell's voltage as the model sees it: its curve, and what the current's history has left in it. */
export class VoltageModel {
  /** These describe the last call of `evaluate`. */
  readonly parameters: Float64Array;
  fastV = 0;
  slowV = 0;
  overpotentialV = 0;
  /** Everything on top of the curve. */
  offCurveV = 0;

  constructor(
    private readonly pack: Pack,
    readonly state: ModelState,
  ) {
    this.parameters = new Float64Array(pack.circuit.parameterCount);
  }

  get errorV(): number {
    return this.parameters[ERROR_V];
  }

  advance(reading: Reading, socMoved: number): void {
    const { state } = this;
    const { branches, hysteresisRate } = this.pack.circuit.model;
    if (!Number.isNaN(reading.temperatureC)) state.temperatureC = reading.temperatureC;
    if (!reading.isCounted) {
      const meanC = reading.isSparse ? (reading.chargeMoved * HOUR_S) / reading.elapsedS : 0;
      advanceBranches(branches, state.ratesC, meanC, meanC, reading.elapsedS);
      advanceBranches(branches, state.ratesC, reading.cRate, reading.cRate, MOMENT_S);
    } else {
      advanceBranches(branches, state.ratesC, reading.previousCRate, reading.cRate, reading.elapsedS);
    }
    state.hysteresis = advanceHysteresis(state.hysteresis, hysteresisRate, socMoved);
  }

  /** The terminal voltage at `soc`, with the other states taken from `mean`. */
  evaluate(soc: number, mean: Float64Array): number {
    const { ratesC, hysteresis, temperatureC } = this.state;
    const parameters = this.pack.circuit.parametersAt(soc, temperatureC, this.parameters);
    const mid = ratesC.length - 2;
    let fastV = 0;
    for (let branch = 0; branch < mid; branch++) fastV += parameters[FIRST_BRANCH + branch] * ratesC[branch];
    this.fastV = fastV;
    this.slowV =
      parameters[FIRST_BRANCH + mid] * (ratesC[mid] + mean[MID_RATE]) +
      parameters[FIRST_BRANCH + mid + 1] * (ratesC[mid + 1] + mean[SLOW_RATE]);
    this.overpotentialV = mean[FAST_SCALE] * fastV + mean[SLOW_SCALE] * this.slowV;
    this.offCurveV =
      this.overpotentialV + parameters[SHIFT_V] + parameters[HYSTERESIS_V] * (hysteresis + mean[HYSTERESIS]);
    return this.pack.circuit.ocvV(soc) + this.offCurveV;
  }
}
