import { ERROR_V, FIRST_BRANCH, HYSTERESIS_V, REFERENCE_C, SHIFT_V } from '../model/circuit.js';
import { advanceBranches, advanceHysteresis, decayOver } from '../model/dynamics.js';
import { clamp, valueAt } from '../math/interpolate.js';
import type { Pack } from '../pack.js';
import type { Reading } from '../readings/reading.js';
import { FAST_SCALE, HYSTERESIS, MID_RATE, SLOW_RATE, SLOW_SCALE } from './hypothesis.js';

const CORRECTION_KNOTS = 21;
const LARGEST_CORRECTION_V = 0.04;
/** Share of the bias moved into the curve on each pass through a knot. */
const LEARNING_PER_PASS = 0.1;
/** The pull back to the stock curve, without which SOC and curve could drift off together. */
const FORGETTING_PER_PASS = 0.03;

const initialState = (pack: Pack) => ({
  ratesC: new Float64Array(pack.circuit.model.branches.length),
  hysteresis: 0,
  temperatureC: REFERENCE_C,
  curveCorrectionV: new Float64Array(CORRECTION_KNOTS),
});

/** The cell's voltage as the model sees it: what the current's history has left in it, and the curve learned so far. */
export class VoltageModel {
  readonly state: ReturnType<typeof initialState>;
  /** These describe the last call of `evaluate`. */
  readonly parameters: Float64Array;
  fastV = 0;
  slowV = 0;
  overpotentialV = 0;
  /** Everything on top of the unlearned curve. */
  offCurveV = 0;

  constructor(private readonly pack: Pack) {
    this.state = initialState(pack);
    this.parameters = new Float64Array(pack.circuit.parameterCount);
  }

  get errorV(): number {
    return this.parameters[ERROR_V];
  }

  advance(reading: Reading, socMoved: number): void {
    const { state } = this;
    const { branches, hysteresisRate } = this.pack.circuit.model;
    if (!Number.isNaN(reading.temperatureC)) state.temperatureC = reading.temperatureC;
    if (reading.afterGap) {
      branches.forEach((branch, index) => (state.ratesC[index] *= decayOver(branch, reading.elapsedS)));
      // The load that is on now has been on for a moment already.
      advanceBranches(branches, state.ratesC, reading.cRate, reading.cRate, 5);
    } else {
      advanceBranches(branches, state.ratesC, reading.previousCRate, reading.cRate, reading.elapsedS);
    }
    state.hysteresis = advanceHysteresis(state.hysteresis, hysteresisRate, socMoved);
  }

  /** The terminal voltage at `soc`, with the other states taken from `mean`. */
  evaluate(soc: number, mean: Float64Array): number {
    const { ratesC, hysteresis, temperatureC, curveCorrectionV } = this.state;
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
    return (
      this.pack.circuit.ocvV(soc) +
      valueAt(curveCorrectionV, clamp(soc, 0, 1) * (CORRECTION_KNOTS - 1)) +
      this.offCurveV
    );
  }

  /** Moves a little of the filter's bias into the curve, where the same error returns at the same SOC. */
  learnCurve(soc: number, biasV: number, socMoved: number): void {
    const correctionsV = this.state.curveCorrectionV;
    const position = clamp(soc, 0, 1) * (CORRECTION_KNOTS - 1);
    const passes = Math.min(1, Math.abs(socMoved) * (CORRECTION_KNOTS - 1));
    // The two ends define empty and full, and stay where they are.
    for (let knot = Math.max(1, position | 0); knot <= Math.min(CORRECTION_KNOTS - 2, Math.ceil(position)); knot++) {
      const stepV =
        passes *
        (1 - Math.abs(position - knot)) *
        (LEARNING_PER_PASS * biasV - FORGETTING_PER_PASS * correctionsV[knot]);
      correctionsV[knot] = clamp(correctionsV[knot] + stepV, -LARGEST_CORRECTION_V, LARGEST_CORRECTION_V);
    }
  }
}
