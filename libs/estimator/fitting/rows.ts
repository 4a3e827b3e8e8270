import type { CellModel } from '../model/cell-model.js';
import { advanceBranches, advanceHysteresis } from '../model/dynamics.js';
import { HOUR_S } from '../math/units.js';
import type { Trace } from './trace.js';

export type Dynamics = Pick<CellModel, 'hysteresisRate' | 'activationK'> & {
  branches: { timeConstantS: number; kneeC?: number }[];
};

/** One equation of the fit: a voltage, and the states that the current's history has left. */
export interface Row {
  trace: number;
  soc: number;
  temperatureC: number;
  cellV: number;
  hysteresis: number;
  ratesC: Float64Array;
  weight: number;
  /** In a slow test beside other logs: how far SOC is from where the log was anchored. Otherwise 0. */
  looseSoc: number;
}

/** A drive is what the model will meet, so it outweighs a test in which the cell mostly rests. */
const QUIET_LOG_WEIGHT = 0.1;
const LIVELY_FROM = 0.3;
const SLOW_C = 0.25;
const SLOW_LOG_WEIGHT = 0.05;
/** The current assumed for a stretch that the log leaves out. */
const SKIPPED_C = 0.5;

/** Voltage and current are not read at one instant, so a row just after a larger step than this counts for less. */
const ABRUPT_STEP_C = 0.15;

export const isDrive = ({ liveliness }: Trace): boolean => liveliness >= LIVELY_FROM;

/** Runs the dynamics over every point, and keeps about `rowsPerTrace` of them as equations. */
export function rowsOf(traces: Trace[], dynamics: Dynamics, capacityRatio: number, rowsPerTrace: number): Row[] {
  const isSlow = traces.map(({ points }) => points.every(({ cRate }) => Math.abs(cRate) < SLOW_C));
  return traces.flatMap((trace, index) => {
    const { points } = trace;
    const stride = Math.ceil(points.length / rowsPerTrace);
    const ratesC = new Float64Array(dynamics.branches.length);
    let hysteresis = { full: 1, empty: -1, between: 0 }[trace.start];
    const rows: Row[] = [];
    points.forEach((point, at) => {
      const previous = points[Math.max(0, at - 1)];
      const skippedS = Math.min(point.elapsedS, (Math.abs(point.skippedCharge) / SKIPPED_C) * HOUR_S);
      const skippedC = Math.sign(point.skippedCharge) * SKIPPED_C;
      if (skippedS > 0) advanceBranches(dynamics.branches, ratesC, skippedC, skippedC, skippedS);
      advanceBranches(dynamics.branches, ratesC, previous.cRate, point.cRate, point.elapsedS - skippedS);
      hysteresis = advanceHysteresis(
        hysteresis,
        dynamics.hysteresisRate,
        (point.charge - previous.charge) / capacityRatio,
      );
      if (at % stride !== 0) return;
      const stepC = point.cRate - previous.cRate;
      // Testers log a pulse ten times a second and a rest once a minute; the root lets neither drown the other.
      const weight = Math.sqrt(Math.min(Math.max(point.elapsedS, 0.01), 60)) / (1 + (stepC / ABRUPT_STEP_C) ** 2);
      rows.push({
        trace: index,
        soc: trace.startSoc + point.charge / capacityRatio,
        temperatureC: point.temperatureC,
        cellV: point.cellV,
        hysteresis,
        ratesC: ratesC.slice(),
        weight,
        looseSoc: isSlow[index] && isSlow.includes(false) ? point.charge / capacityRatio : 0,
      });
    });
    const scale =
      (isDrive(trace) ? 1 : isSlow[index] ? SLOW_LOG_WEIGHT : QUIET_LOG_WEIGHT) /
      rows.reduce((total, { weight }) => total + weight, 0);
    for (const row of rows) row.weight *= scale;
    return rows;
  });
}
