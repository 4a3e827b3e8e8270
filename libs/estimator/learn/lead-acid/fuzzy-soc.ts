import { gridPosition } from '../../math/interpolate.js';

/**
 * Peaks of the triangular sets, which the source leaves open. Its "high" row is the one that runs from flat to
 * full, so that row sits at room temperature, and the gravity peaks are where its outputs are true there.
 */
const GRAVITY_PEAKS = [1.1, 1.135, 1.155, 1.19, 1.225, 1.245, 1.28];
const TEMPERATURE_PEAKS_C = [-30, -15, 0, 22, 55];
const [F, U, H, O, X] = [0, 0.25, 0.5, 0.75, 1];
const RULES = [
  [F, F, F, F, F, U, U],
  [F, F, F, U, U, H, O],
  [F, F, F, H, O, O, O],
  [F, U, U, H, O, O, X],
  [U, U, U, H, O, X, X],
];

/** Each rule fires with the product of its memberships; the result is the weighted mean of the output peaks. */
export function fuzzySoc(specificGravity: number, temperatureC: number): number {
  const gravity = gridPosition(GRAVITY_PEAKS, specificGravity);
  const temperature = gridPosition(TEMPERATURE_PEAKS_C, temperatureC);
  const membership = (position: number, set: number): number => Math.max(0, 1 - Math.abs(position - set));
  let soc = 0;
  RULES.forEach((outputs, row) =>
    outputs.forEach((output, column) => (soc += output * membership(temperature, row) * membership(gravity, column))),
  );
  return Math.min(1, soc);
}
