import { ESTIMATE_FIELDS, type EstimateField, type Estimates } from '#estimator/report/estimates.js';
import type { PackEstimator } from '#estimator/estimator.js';
import { blankFrame, type Frame } from './frame.js';
import { sampleAt } from './samples.js';

/** Decimals kept of each estimate: well under its uncertainty. Measurements keep what they came with. */
const DECIMALS: Partial<Record<EstimateField, number>> = {
  voltageV: 4,
  socSigma: 5,
  sohSigma: 5,
  capacityAh: 4,
  energyKwh: 4,
  rangeKm: 1,
  maxChargeA: 2,
  maxDischargeA: 2,
  modelVoltageV: 3,
  coreTemperatureC: 1,
  specificGravity: 4,
  maxChargeKw: 3,
  maxDischargeKw: 3,
  weakestCellSoc: 4,
  sohResistance: 3,
  equivalentCycles: 2,
  expectedLife: 4,
};
const SCALES = Float64Array.from(ESTIMATE_FIELDS, (field) => 10 ** (DECIMALS[field] ?? 6));
const LARGEST = 1e9;

function putEstimates(frame: Frame, row: number, timeMs: number, estimates: Readonly<Estimates>): void {
  frame.timesMs[row] = timeMs;
  let column = 0;
  // The object's keys are in the order of ESTIMATE_FIELDS, and this loop is the quick way through them.
  for (const field in estimates) {
    const value = estimates[field as EstimateField];
    frame.values[row * SCALES.length + column] =
      Math.abs(value) <= LARGEST ? Math.round(value * SCALES[column]) / SCALES[column] + 0 : NaN;
    column++;
  }
}

/** Runs the estimator over a frame. The results are rounded as they are stored, so the server and `analyze` agree. */
export function estimateFrame(estimator: PackEstimator, frame: Frame): Frame {
  const estimates = blankFrame(
    { scalarCount: ESTIMATE_FIELDS.length, cellCount: 0, probeCount: 0 },
    frame.timesMs.length,
  );
  for (let row = 0; row < frame.timesMs.length; row++)
    putEstimates(estimates, row, frame.timesMs[row], estimator.step(sampleAt(frame, row)));
  return estimates;
}
