import { median } from '../math/statistics.js';
import type { Pack } from '../spec/pack.js';
import type { Reading } from '../clean/reading.js';
import { UNSAVED } from '../phase/saved.js';

/** Smaller steps of the current drown in the voltage's resolution. */
const SMALLEST_STEP_C = 0.03;
/** Some BMSs take twenty seconds to read all their cells, so steps are taken over at least this long. */
const SHORTEST_STEP_MS = 9000;
/** Steps between two evaluations, and the share of the evidence that each evaluation keeps. */
const STEPS_PER_EVALUATION = 6;
const KEPT_SHARE = 0.78;
/** A difference between neighbours is never known better than this. */
const LEAST_SIGMA = 0.02;
/** A few mistimed readings can cancel the pack's response, which would magnify every cell's. */
const LEAST_SHARE_OF_STOCK = 0.3;

export const resistanceState = (saved = UNSAVED) => ({
  previousV: saved.float32s(),
  previousLevelV: saved.number(),
  previousShareV: saved.number(),
  previousCRate: saved.number(),
  previousMs: saved.number(-Infinity),
  steps: saved.number(0),
  /** Sums with forgetting: Δc·Δ(mean cell), Δc·Δ(pack voltage per cell), Δc², and the number of steps. */
  levelResponse: saved.number(0),
  packResponse: saved.number(0),
  excitation: saved.number(0),
  effectiveSteps: saved.number(0),
  /** Per cell: Δc·Δ(its distance from the mean), and the square of Δ(its distance from the next cell). */
  response: saved.float32s(),
  pairEnergy: saved.float32s(),
  /** Each cell's resistance over the typical one, minus 1. */
  excess: saved.float32s(),
  /** The same against its two neighbours, which are read at the same instant, with its standard error. */
  loneExcess: saved.float32s(),
  sigma: saved.float32s(),
  /** The largest excess that is beyond doubt, and its cell (from 0). */
  largestExcess: saved.number(0),
  worstIndex: saved.number(0),
});
export type ResistanceState = ReturnType<typeof resistanceState>;

const arraysFor = (count: number): Partial<ResistanceState> => ({
  previousV: new Float32Array(count).fill(NaN),
  response: new Float32Array(count),
  pairEnergy: new Float32Array(count),
  excess: new Float32Array(count),
  loneExcess: new Float32Array(count),
  sigma: new Float32Array(count).fill(1),
});

/**
 * Each cell's resistance against the others', from how its voltage steps when the current does. The current is
 * only the instrument, ΣΔc·Δdistance / ΣΔc·Δlevel, so it need not be read at the same instant as the cells.
 */
export class CellResistance {
  hasNews = false;

  constructor(
    private readonly pack: Pack,
    private readonly state: ResistanceState,
  ) {}

  step(reading: Reading): void {
    const { state } = this;
    const { spec, chemistry } = this.pack;
    const { cellsV, cellCount, cellMeanV: levelV } = reading;
    this.hasNews = false;
    if (reading.afterGap) state.previousCRate = NaN;
    if (reading.validCellCount < 3 || Number.isNaN(levelV) || reading.timeMs - state.previousMs < SHORTEST_STEP_MS)
      return;
    if (state.previousV.length < cellCount) Object.assign(state, resistanceState(), arraysFor(cellCount));
    const { previousV, response, pairEnergy } = state;
    const stepC = reading.cRate - state.previousCRate;
    const levelStepV = levelV - state.previousLevelV;
    const shareV = reading.packV / spec.cellsInSeries;
    if (Math.abs(stepC) >= SMALLEST_STEP_C) {
      let lastStepV = NaN;
      for (let cell = 0; cell < cellCount; cell++) {
        const stepV = cellsV[cell] - previousV[cell] - levelStepV;
        const pairV = stepV - lastStepV;
        if (!Number.isNaN(stepV)) response[cell] += stepC * stepV;
        // A neighbour that is not read is no yardstick.
        if (cell > 0) pairEnergy[cell - 1] += Number.isNaN(pairV) ? levelStepV * levelStepV : pairV * pairV;
        lastStepV = stepV;
      }
      state.levelResponse += stepC * levelStepV;
      state.packResponse += stepC * (shareV - state.previousShareV);
      state.excitation += stepC * stepC;
      state.effectiveSteps++;
      if (++state.steps % STEPS_PER_EVALUATION === 0) this.evaluate(chemistry.resistancesOhmAh[0]);
    }
    if (previousV.length === cellsV.length && cellCount === cellsV.length) previousV.set(cellsV);
    else previousV.fill(NaN).set(cellsV.subarray(0, cellCount));
    state.previousLevelV = levelV;
    state.previousShareV = shareV;
    state.previousCRate = reading.cRate;
    state.previousMs = reading.timeMs;
  }

  private evaluate(stockOhmAh: number): void {
    const { state } = this;
    const { response, pairEnergy } = state;
    // Cells that are read late follow the current less than they should; the pack voltage keeps the scale honest.
    const typicalResponse = Math.max(state.levelResponse, 0.7 * state.packResponse);
    if (typicalResponse > 0 && state.steps >= 2 * STEPS_PER_EVALUATION)
      this.compare(Math.max(typicalResponse, LEAST_SHARE_OF_STOCK * stockOhmAh * state.excitation));
    for (let cell = 0; cell < response.length; cell++) {
      response[cell] *= KEPT_SHARE;
      pairEnergy[cell] *= KEPT_SHARE;
    }
    state.levelResponse *= KEPT_SHARE;
    state.packResponse *= KEPT_SHARE;
    state.excitation *= KEPT_SHARE;
    state.effectiveSteps *= KEPT_SHARE;
  }

  private compare(typicalResponse: number): void {
    const { state } = this;
    const { response, pairEnergy, excitation, effectiveSteps } = state;
    const count = response.length;
    // In a long string the mean is as good as the median, and costs nothing.
    const centre = count < 32 ? median(response) : 0;
    const scale = 1 / Math.max(0.2 * typicalResponse, typicalResponse + centre);
    state.largestExcess = 0;
    let overLeft = 0,
      leftVariance = Infinity;
    for (let cell = 0; cell < count; cell++) {
      const pairResponse = cell + 1 < count ? response[cell] - response[cell + 1] : 0;
      const overRight = pairResponse * scale;
      const rightVariance =
        cell + 1 < count
          ? (Math.max(0, pairEnergy[cell] * excitation - pairResponse * pairResponse) / effectiveSteps) *
              scale *
              scale +
            LEAST_SIGMA ** 2
          : Infinity;
      const excess = (state.excess[cell] = (response[cell] - centre) * scale);
      // The quieter side speaks, unless the other plainly contradicts it, as at the edge of a module.
      const sigma = (state.sigma[cell] = Math.sqrt(Math.min(leftVariance, rightVariance)));
      const atEnd = cell === 0 || cell === count - 1 ? excess + 2 * sigma : Infinity;
      const lone = Math.min(
        leftVariance < rightVariance ? overLeft : overRight,
        overLeft + 2 * Math.sqrt(leftVariance),
        overRight + 2 * Math.sqrt(rightVariance),
        atEnd,
      );
      state.loneExcess[cell] = lone;
      const sure = Math.min(20, Math.min(lone, excess) - 3 * sigma);
      if (sure > state.largestExcess) {
        state.largestExcess = sure;
        state.worstIndex = cell;
      }
      overLeft = -overRight;
      leftVariance = rightVariance;
    }
    this.hasNews = true;
  }
}
