import type { Detector } from './detector.js';
import { percent } from './wording.js';

const STEPS_PER_EVALUATION = 200;
const SMALLEST_STEP_C = 0.1;
/** The spread of a healthy pack widens under load too, so only a rise against its own past counts. */
const SMALLEST_RISE = 0.4;
const BASELINE_EVALUATIONS = 3;

interface SpreadState {
  previousSpreadV: number;
  previousMiddleV: number;
  spreadResponse: number;
  levelResponse: number;
  steps: number;
  startMs: number;
  usualShare: number;
  evaluations: number;
  isHigh: boolean;
}

/** High resistance in a pack that reports only its extremes: one such cell widens the spread in step with the load. */
export const spreadResistance: Detector<SpreadState> = {
  start: () => ({
    previousSpreadV: NaN,
    previousMiddleV: NaN,
    spreadResponse: 0,
    levelResponse: 0,
    steps: 0,
    startMs: NaN,
    usualShare: 0,
    evaluations: 0,
    isHigh: false,
  }),
  observe(state, { reading, alerts, estimate }) {
    if (reading.validCellCount > 0) return;
    const spreadV = reading.cellMaxV - reading.cellMinV;
    const middleV = (reading.cellMaxV + reading.cellMinV) / 2;
    const stepC = reading.cRate - reading.previousCRate;
    const [spreadStepV, middleStepV] = [spreadV - state.previousSpreadV, middleV - state.previousMiddleV];
    state.previousSpreadV = spreadV;
    state.previousMiddleV = middleV;
    const isDischarging = reading.cRate <= 0 && reading.previousCRate <= 0;
    if (
      reading.afterGap ||
      !isDischarging ||
      Math.abs(stepC) < SMALLEST_STEP_C ||
      Number.isNaN(spreadStepV) ||
      !(estimate.soc > 0.25)
    )
      return;
    if (state.steps++ === 0) state.startMs = reading.timeMs;
    state.spreadResponse -= stepC * spreadStepV;
    state.levelResponse += stepC * (middleStepV + spreadStepV / 2);
    if (state.steps < STEPS_PER_EVALUATION) return;
    const share = state.levelResponse > 0 ? state.spreadResponse / state.levelResponse : NaN;
    Object.assign(state, { spreadResponse: 0, levelResponse: 0, steps: 0 });
    if (Number.isNaN(share)) return;
    const rise = share - state.usualShare;
    const wasHigh = state.isHigh;
    state.isHigh = state.evaluations >= BASELINE_EVALUATIONS && rise > SMALLEST_RISE;
    if (state.isHigh && wasHigh) {
      alerts.raise({
        kind: 'CELL_HIGH_RESISTANCE',
        subject: 'extremes',
        severity: 'WARNING',
        value: 1 + share,
        expected: 1 + state.usualShare,
        unit: '× highest cell',
        sinceMs: state.startMs,
        observation: `The lowest cell sags ${percent(share)} more under load than the highest, where ${percent(state.usualShare)} was usual`,
        action: 'Read the single cells with a diagnostic tool, and have the terminals of the weak one checked.',
      });
    } else if (state.evaluations < BASELINE_EVALUATIONS || rise < SMALLEST_RISE / 2) {
      state.usualShare += rise / Math.min(++state.evaluations, 30);
      alerts.clear('CELL_HIGH_RESISTANCE', 'extremes');
    }
  },
};
