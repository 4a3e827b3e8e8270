import type { Dynamics, Row } from '../rows.js';
import { errorTable, fitTables, modelledV, OCV_SOC } from '../tables.js';
import { clamp } from '../../math/interpolate.js';
import { orElse, quantile, sum } from '../../math/statistics.js';
import type { CellModel } from '../../model/cell-model.js';
import { Circuit, ERROR_V, REFERENCE_C } from '../../model/circuit.js';
import { advanceBranches, advanceHysteresis } from '../../model/dynamics.js';
import type { Pack } from '../../spec/pack.js';
import type { Point } from './hindsight.js';

const SOC_GRID = [0, 0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.96, 1];
const MOST_ROWS = 24_000;
const FEWEST_ROWS = 200;
/** All rows together weigh as much as this many lab drives. */
const TOTAL_WEIGHT = 1;
/** After a gap under load, the current's history is not known for this long. */
const UNKNOWN_HISTORY_S = 120;
const ABRUPT_STEP_C = 0.15;
/** Rows under less load than this show the curve's own error, which is the one that the estimator needs. */
const QUIET_C = 0.25;
/** The tables get a row for the cold and one for the warm where temperatures lie this far apart. */
const WIDE_SPREAD_K = 15;
const TELLING_SPREAD_K = 6;
const ACTIVATION_FACTORS = [1, 0.5, 1.5, 2.1];
/** Another pack of the type lies this share of a stock curve's error from it, and more if few packs taught it. */
const PACK_ERROR_SHARE = 0.25;

function rowsOf(points: Point[], dynamics: Dynamics, placeOf: (soc: number) => number, mostRows: number): Row[] {
  const stride = Math.ceil(points.length / mostRows);
  const ratesC = new Float64Array(dynamics.branches.length);
  let [hysteresis, previousC, unknownS, temperatureC] = [0, 0, UNKNOWN_HISTORY_S, REFERENCE_C];
  const rows: Row[] = [];
  points.forEach((point, at) => {
    const { elapsedS, isCounted, cellV, soc } = point;
    const cRate = orElse(point.cRate, 0);
    advanceBranches(dynamics.branches, ratesC, isCounted ? previousC : 0, isCounted ? cRate : 0, elapsedS);
    if (!isCounted) advanceBranches(dynamics.branches, ratesC, cRate, cRate, 5);
    hysteresis = advanceHysteresis(hysteresis, dynamics.hysteresisRate, orElse(soc - (points[at - 1]?.soc ?? NaN), 0));
    unknownS = isCounted ? unknownS - elapsedS : Math.abs(cRate) > ABRUPT_STEP_C / 3 ? UNKNOWN_HISTORY_S : 0;
    temperatureC = orElse(point.temperatureC, temperatureC);
    const weight = Math.sqrt(clamp(elapsedS, 1, 60)) / (1 + ((cRate - previousC) / ABRUPT_STEP_C) ** 2);
    previousC = cRate;
    if (at % stride !== 0 || unknownS > 0 || Number.isNaN(soc + cellV + point.cRate)) return;
    rows.push({
      trace: 0,
      soc: placeOf(soc),
      temperatureC,
      cellV,
      hysteresis,
      ratesC: ratesC.slice(),
      weight,
      looseSoc: 0,
    });
  });
  return rows;
}

function weighing(rows: Row[], total: number, shareOf: (row: Row) => number = () => 1): Row[] {
  const scale = total / sum(rows.map((row) => row.weight * shareOf(row)));
  return rows.map((row) => ({ ...row, weight: row.weight * shareOf(row) * scale }));
}

/** The curve and the resistances by SOC and temperature, on the stock model's time constants. Null on too few rows. */
export function learnCircuit(packs: Point[][], placeOf: (soc: number) => number, stock: Pack): CellModel | null {
  const { model: stockModel } = stock.circuit;
  const { highestSoc, ocvErrorV, fullErrorV = 0 } = stock.chemistry;
  const start = { ...stockModel, branches: stockModel.branches.map(({ timeConstantS }) => ({ timeConstantS })) };
  const byPack = packs.map((points) => rowsOf(points, start, placeOf, MOST_ROWS / packs.length));
  const rows = weighing(
    byPack.flatMap((own) => weighing(own, Math.sqrt(own.length))),
    TOTAL_WEIGHT,
  );
  if (rows.length < FEWEST_ROWS) return null;

  const [coldC, middleC, warmC] = [0.05, 0.5, 0.95].map((share) =>
    Math.round(
      clamp(
        quantile(
          rows.map(({ temperatureC }) => temperatureC),
          share,
        ),
        -60,
        120,
      ),
    ),
  );
  const grids = {
    ocvSoc: [...OCV_SOC, ...[1.03, 1.06, 1.09, 1.12].filter((soc) => soc <= highestSoc)],
    socGrid: SOC_GRID,
    temperatureGridC: [middleC],
  };
  const misfitOf = (model: CellModel): number => {
    const circuit = new Circuit(model);
    return sum(rows.map((row) => row.weight * Math.abs(row.cellV - modelledV(circuit, row))));
  };
  const rough = ACTIVATION_FACTORS.slice(0, warmC - coldC >= TELLING_SPREAD_K ? undefined : 1)
    .map((factor) => fitTables(rows, { ...start, activationK: factor * start.activationK }, grids, stock))
    .map((model, index) => ({ model, misfit: misfitOf(model) * (index === 0 ? 0.99 : 1) }))
    .reduce((best, other) => (other.misfit < best.misfit ? other : best)).model;
  const dynamics = { ...start, activationK: rough.activationK };
  if (warmC - coldC >= WIDE_SPREAD_K) grids.temperatureGridC = [coldC, warmC];
  const first = grids.temperatureGridC.length > 1 ? fitTables(rows, dynamics, grids, stock) : rough;
  const model = fitTables(rows, dynamics, grids, stock, first);

  const quiet = weighing(rows, TOTAL_WEIGHT, ({ ratesC }) => 1 / (1 + (ratesC[0] / QUIET_C) ** 2) ** 2);
  const betweenPacksV = PACK_ERROR_SHARE * ocvErrorV * (1 + 1 / packs.length);
  const errorV = errorTable(quiet, model, stock).map((line, row) =>
    line.map((volts, column) => {
      const stockV = stock.circuit.parametersAt(SOC_GRID[column], model.temperatureGridC[row])[ERROR_V];
      const leastV = SOC_GRID[column] === 1 ? fullErrorV : 0;
      return Number(clamp(Math.hypot(volts, betweenPacksV), leastV, stockV).toPrecision(3));
    }),
  );
  return { ...model, source: 'fleet', errorV };
}
