import type { CellModel } from '../model/cell-model.js';
import { Circuit } from '../model/circuit.js';
import { InputError } from '../input/input-error.js';
import { clamp, evenSteps } from '../math/interpolate.js';
import { median, rootMeanSquare, sum } from '../math/statistics.js';
import { packOf, type Pack } from '../spec/pack.js';
import type { PackSpec } from '../spec/spec.js';
import { coverageGaps } from './coverage.js';
import type { FitResult } from './fit-result.js';
import { heldOutOf } from './lab-hold-out.js';
import type { LabLog } from './lab-log.js';
import { fitPolarization } from './polarization-fit.js';
import { isDrive, rowsOf, type Dynamics, type Row } from './rows.js';
import { fitTables, modelledV, OCV_SOC, type Grids } from './tables.js';
import { measureCapacity, traceOf, type Trace } from './trace.js';
import { errorOn, STOCK_IS_KEPT, totalError } from './trials.js';

const SOC_GRID = [0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.96, 1];
const SEARCH_SOC_GRID = [0, 0.1, 0.2, 0.5, 0.8, 1];
const SEARCH_ROWS = 600;
const FINAL_ROWS = 6000;
/** Logs this close in temperature share a row of the tables. */
const SAME_TEMPERATURE_K = 9;
const WITHOUT_DRIVES_ERROR_FACTOR = 2;

/** Slower than this, hysteresis in logs that all start full is indistinguishable from the curve. */
const SLOWEST_HYSTERESIS = 60;
/** A slower branch would still hold what happened before the estimator started, for most of a drive. */
const SLOWEST_BRANCH_S = 400;
const KNEE_C = 0.3;
const START_BRANCHES = [
  { timeConstantS: 0 },
  { timeConstantS: 0, kneeC: KNEE_C },
  { timeConstantS: 1.5, kneeC: KNEE_C },
  { timeConstantS: 12 },
  { timeConstantS: 12, kneeC: KNEE_C },
  { timeConstantS: 60 },
  { timeConstantS: SLOWEST_BRANCH_S },
];

const withTimeConstant =
  (index: number, factor: number) =>
  (dynamics: Dynamics): Dynamics => ({
    ...dynamics,
    branches: dynamics.branches.map((branch, at) =>
      at === index ? { ...branch, timeConstantS: Math.min(SLOWEST_BRANCH_S, branch.timeConstantS * factor) } : branch,
    ),
  });

/** The changes tried in turn; each is repeated while it helps. */
const MOVES: ((dynamics: Dynamics) => Dynamics)[] = [
  ...[2.5, 0.4].map((factor) => (dynamics: Dynamics) => ({
    ...dynamics,
    hysteresisRate: Math.max(SLOWEST_HYSTERESIS, dynamics.hysteresisRate * factor),
  })),
  ...[700, -700].map((stepK) => (dynamics: Dynamics) => ({
    ...dynamics,
    activationK: clamp(dynamics.activationK + stepK, 0, 8000),
  })),
  ...[6, 5, 3, 2].flatMap((branch) => [withTimeConstant(branch, 1.6), withTimeConstant(branch, 1 / 1.6)]),
];
const MOST_REPEATS = 2;

function temperatureGrid(traces: Trace[]): number[] {
  const typicalC = traces
    .map(({ points }) => median(points.map(({ temperatureC }) => temperatureC)))
    .sort((a, b) => a - b);
  const groups: number[][] = [];
  for (const celsius of typicalC) {
    const group = groups.at(-1);
    if (group && celsius - group[0] < SAME_TEMPERATURE_K) group.push(celsius);
    else groups.push([celsius]);
  }
  return groups.map((group) => clamp(Math.round(median(group)), -60, 120)).slice(0, 12);
}

const errorsV = (rows: Row[], model: CellModel): number[] => {
  const circuit = new Circuit(model);
  return rows.map((row) => row.cellV - modelledV(circuit, row));
};

/** Time constants and rates by coordinate search, on a coarse grid and a sample of the rows. */
function searchDynamics(traces: Trace[], capacityRatio: number, grids: Grids, pack: Pack): Dynamics {
  const score = (dynamics: Dynamics): number => {
    const rows = rowsOf(traces, dynamics, capacityRatio, SEARCH_ROWS);
    const errors = errorsV(rows, fitTables(rows, dynamics, { ...grids, socGrid: SEARCH_SOC_GRID }, pack));
    return sum(rows.map(({ weight }, index) => weight * Math.log1p((errors[index] / 0.005) ** 2)));
  };
  let best: Dynamics = {
    branches: START_BRANCHES,
    hysteresisRate: SLOWEST_HYSTERESIS,
    activationK: pack.chemistry.activationK,
  };
  let bestScore = score(best);
  for (const move of MOVES) {
    for (let repeat = 0; repeat < MOST_REPEATS; repeat++) {
      const candidate = move(best);
      const candidateScore = score(candidate);
      if (candidateScore > 0.995 * bestScore) break;
      [best, bestScore] = [candidate, candidateScore];
    }
  }
  return best;
}

/** A log that starts neither full nor empty is slid along the curve to where the model matches it best. */
function placeTrace(trace: Trace, model: CellModel, capacityRatio: number): void {
  const rows = rowsOf([{ ...trace, startSoc: 0 }], model, capacityRatio, 300);
  const errorAt = (startSoc: number): number =>
    rootMeanSquare(
      errorsV(
        rows.map((row) => ({ ...row, soc: row.soc + startSoc })),
        model,
      ),
    );
  trace.startSoc = evenSteps(0, 1, 201)
    .map((soc) => ({ soc, errorV: errorAt(soc) }))
    .reduce((best, place) => (place.errorV < best.errorV ? place : best)).soc;
}

/** Fits a cell model to any mix of slow tests, pulse tests and drives. */
export function fitLabTests(logs: readonly LabLog[], spec: PackSpec): FitResult {
  const pack = packOf(spec);
  // Sums of floats depend on their order, and the result should not.
  const traces = logs
    .map((log) => traceOf(log, pack))
    .sort((a, b) => a.points.length - b.points.length || a.points[0].cellV - b.points[0].cellV);
  const measuredRatio = measureCapacity(traces, pack);
  const capacityRatio = measuredRatio ?? 1;
  if (capacityRatio > 2)
    throw new InputError(
      `spec.capacityAh: the logs deliver ${(capacityRatio * spec.capacityAh).toFixed(2)} Ah, over twice the rated ${spec.capacityAh} Ah`,
    );
  const grids = { ocvSoc: OCV_SOC, socGrid: SOC_GRID, temperatureGridC: temperatureGrid(traces) };
  const anchored = traces.filter(({ start }) => start !== 'between');
  const dynamics = searchDynamics(anchored.length > 0 ? anchored : traces, capacityRatio, grids, pack);
  const rough = fitTables(
    rowsOf(anchored.length > 0 ? anchored : traces, dynamics, capacityRatio, SEARCH_ROWS * 3),
    dynamics,
    grids,
    pack,
  );
  if (anchored.length > 0)
    for (const trace of traces) if (trace.start === 'between') placeTrace(trace, rough, capacityRatio);
  const rows = rowsOf(traces, dynamics, capacityRatio, FINAL_ROWS);
  const errorFactor = traces.some(isDrive) ? 1 : WITHOUT_DRIVES_ERROR_FACTOR;
  const modelOf = (taught: Row[]): CellModel => {
    const tables = fitTables(taught, dynamics, grids, pack, fitTables(taught, dynamics, grids, pack, rough));
    const errorV = tables.errorV.map((line) => line.map((volts) => volts * errorFactor));
    return { ...tables, capacityRatio: Number(capacityRatio.toFixed(5)), errorV };
  };
  const { isHeld, trials } = heldOutOf(traces, capacityRatio, spec);
  const [learned, stock] = [modelOf(rows.filter((row) => !isHeld(row))), undefined].map((model) =>
    errorOn(trials, spec, model),
  );
  const isWorse = totalError(learned) > totalError(stock);
  const tables = isWorse ? pack.circuit.model : modelOf(rows);
  const cellModel = { ...tables, polarization: fitPolarization(traces, new Circuit(tables), capacityRatio) };
  const errors = errorsV(isWorse ? rowsOf(traces, tables, capacityRatio, FINAL_ROWS) : rows, cellModel);
  const errorOver = (keep: (row: Row) => boolean): number =>
    rootMeanSquare(errors.filter((_, index) => keep(rows[index])));
  const usefulErrorOver = (keep: (row: Row) => boolean): number =>
    errorOver((row) => keep(row) && row.soc > 0.1) || errorOver(keep);
  return {
    spec: { ...spec, cellModel },
    capacityAh: capacityRatio * spec.capacityAh,
    rmsErrorV: usefulErrorOver(() => true),
    logs: traces.map(({ name, startSoc, points }, index) => ({
      name,
      startSoc,
      temperatureC: median(points.map(({ temperatureC }) => temperatureC)),
      rmsErrorV: usefulErrorOver((row) => row.trace === index),
    })),
    packs: [],
    heldOut: { packCount: 0, trialCount: trials.length, learned: isWorse ? stock : learned, stock },
    gaps: [...(isWorse ? [STOCK_IS_KEPT] : []), ...coverageGaps(traces, rows, measuredRatio !== null)],
  };
}
