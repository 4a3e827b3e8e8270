import { median, robustSigma } from '../math/statistics.js';
import type { Reading } from '../readings/reading.js';

/** Smaller steps of the current drown in the voltage's resolution. */
const SMALLEST_STEP_C = 0.04;
/** Steps between two evaluations, and the share of the evidence that each evaluation keeps. */
const STEPS_PER_EVALUATION = 16;
const KEPT_SHARE = 0.75;
const NEIGHBOURS = 2;

const initialState = (count = 0) => ({
  previousV: new Float64Array(count).fill(NaN),
  previousLevelV: NaN,
  previousCRate: NaN,
  steps: 0,
  /** Σ w·Δc·Δlevel, Σ w²·Δc², and the number of steps in them. */
  response: 0,
  excitation: 0,
  effectiveSteps: 0,
  /** Per cell, Σ w·Δc·Δd and Σ Δd², d being its distance from the level. */
  deviationResponse: new Float64Array(count),
  deviationEnergy: new Float64Array(count),
  levelEnergy: 0,
  /** Each cell's resistance over the typical one, minus 1. */
  excess: new Float32Array(count),
  /** The part of `excess` that its neighbours do not share, with its standard error. */
  loneExcess: new Float32Array(count),
  sigma: new Float32Array(count).fill(1),
  spread: 1,
  largestExcess: 0,
});

/**
 * Each cell's resistance against the others', from how its voltage steps when the current does. The current is
 * only the instrument, ΣΔc·Δd / ΣΔc·Δlevel, so that it need not be read at the same instant as the cells.
 */
export class CellResistance {
  hasNews = false;

  constructor(readonly state = initialState()) {}

  step(reading: Reading): void {
    const { state } = this;
    const { cellsV, cellCount, cellV: levelV } = reading;
    this.hasNews = false;
    if (reading.validCellCount < 3 || Number.isNaN(levelV)) return;
    if (state.previousV.length < cellCount) Object.assign(state, initialState(cellCount));
    const { previousV, deviationResponse, deviationEnergy } = state;
    const stepC = reading.cRate - state.previousCRate;
    const levelStepV = levelV - state.previousLevelV;
    if (!reading.afterGap && Math.abs(stepC) >= SMALLEST_STEP_C) {
      for (let cell = 0; cell < cellCount; cell++) {
        const stepV = cellsV[cell] - previousV[cell] - levelStepV;
        if (Number.isNaN(stepV)) continue;
        deviationResponse[cell] += stepC * stepV;
        deviationEnergy[cell] += stepV * stepV;
      }
      state.response += stepC * levelStepV;
      state.excitation += stepC * stepC;
      state.levelEnergy += levelStepV * levelStepV;
      state.effectiveSteps++;
      if (++state.steps % STEPS_PER_EVALUATION === 0) this.evaluate();
    }
    for (let cell = 0; cell < previousV.length; cell++) previousV[cell] = cell < cellCount ? cellsV[cell] : NaN;
    state.previousLevelV = levelV;
    state.previousCRate = reading.cRate;
  }

  private evaluate(): void {
    const { state } = this;
    const { deviationResponse, deviationEnergy, response, excitation, effectiveSteps } = state;
    // Voltage must visibly follow the current, or there is nothing to compare.
    if (response > 0.3 * Math.sqrt(excitation * state.levelEnergy)) {
      const shares = deviationResponse.map((value) => value / response);
      const typical = median(shares);
      const excess = shares.map((share) => (share - typical) / Math.max(0.2, 1 + typical));
      const lone = excess.map((value, cell) => (Math.abs(value) < 0.05 ? value : value - neighbourhood(excess, cell)));
      state.excess.set(excess);
      state.loneExcess.set(lone);
      state.spread = robustSigma(excess);
      state.largestExcess = 0;
      for (let cell = 0; cell < excess.length; cell++) {
        const unexplained = Math.max(0, deviationEnergy[cell] - deviationResponse[cell] ** 2 / excitation);
        state.sigma[cell] = Math.sqrt((unexplained / effectiveSteps) * excitation) / response;
        state.largestExcess = Math.max(state.largestExcess, Math.min(20, lone[cell] - 2 * state.sigma[cell]));
      }
      this.hasNews = true;
    }
    for (let cell = 0; cell < deviationResponse.length; cell++) {
      deviationResponse[cell] *= KEPT_SHARE;
      deviationEnergy[cell] *= KEPT_SHARE;
    }
    state.response *= KEPT_SHARE;
    state.excitation *= KEPT_SHARE;
    state.levelEnergy *= KEPT_SHARE;
    state.effectiveSteps *= KEPT_SHARE;
  }
}

/** A median of five follows the step at a module's edge, and leaves a single cell standing out. */
export function neighbourhood(values: Float64Array, cell: number): number {
  const from = Math.max(0, Math.min(cell - NEIGHBOURS, values.length - 2 * NEIGHBOURS - 1));
  return median(values.subarray(from, from + 2 * NEIGHBOURS + 1));
}
