import type { CellModel } from '../model/cell-model.js';
import { arrhenius, Circuit, ERROR_V, FIRST_BRANCH, HYSTERESIS_V, SHIFT_V } from '../model/circuit.js';
import { evenSteps, gridPosition } from '../math/interpolate.js';
import { LeastSquares } from '../math/least-squares.js';
import { sum } from '../math/statistics.js';
import type { Pack } from '../spec/pack.js';
import type { Dynamics, Row } from './rows.js';

export interface Grids {
  ocvSoc: number[];
  socGrid: number[];
  temperatureGridC: number[];
}

export const OCV_SOC = [0, 0.005, 0.01, 0.02, 0.035, ...evenSteps(0.05, 0.95, 37), 0.965, 0.98, 0.99, 0.995, 1].map(
  (soc) => Number(soc.toFixed(3)),
);

/** Weights of the assumptions that fill in what the logs leave open, against a drive's weight of 1. */
const ALONG_SOC = 6e-3;
const ACROSS_TEMPERATURE = 1e-3;
const SHIFT_TO_ZERO = 3e-3;
const TO_STOCK = 1e-7;
const STRETCH_TO_ZERO = 1e-5;
const STEEPEST_SLOPE_V = 3;
const CURVE_LIKE_STOCK = 2e-5;
const BOUND_ROUNDS = 12;
const SMALLEST_OCV_STEP_V = 2e-4;
/** Rows that an earlier fit misses by more than this count for less (Huber's loss), so that they do not bend the model. */
const TYPICAL_ERROR_V = 0.005;
/** The further a load pulls the voltage from the curve, the less any circuit can follow it. */
const LARGE_SAG_V = 0.5;

/** The two grid entries beside `x`, each with its share. */
export function tent(grid: number[], x: number): [number, number][] {
  const position = gridPosition(grid, x);
  const index = Math.floor(position);
  return position > index
    ? [
        [index, 1 - position + index],
        [index + 1, position - index],
      ]
    : [[index, 1]];
}

export function modelledV(circuit: Circuit, row: Row, parameters = new Float64Array(circuit.parameterCount)): number {
  circuit.parametersAt(row.soc, row.temperatureC, parameters);
  const loadV = row.ratesC.reduce((total, rateC, branch) => total + parameters[FIRST_BRANCH + branch] * rateC, 0);
  return circuit.ocvV(row.soc) + parameters[SHIFT_V] + parameters[HYSTERESIS_V] * row.hysteresis + loadV;
}

const significant = (value: number): number => Number(value.toPrecision(5));

/** With the dynamics given, the voltage is linear in every table entry: one least-squares problem finds them all. */
export function fitTables(rows: Row[], dynamics: Dynamics, grids: Grids, pack: Pack, earlier?: CellModel): CellModel {
  const { ocvSoc, socGrid, temperatureGridC } = grids;
  const tableCount = 2 + dynamics.branches.length;
  const unknown = (table: number, row: number, column: number): number =>
    ocvSoc.length + (table * temperatureGridC.length + row) * socGrid.length + column;
  // Tests are months apart, and the cell ages between them. Each slow test gets a capacity error of its own, so that
  // it lends the curve its shape without pulling it away from the pulses and drives.
  const firstStretch = unknown(tableCount, 0, 0);
  const problem = new LeastSquares(firstStretch + 1 + rows[rows.length - 1].trace);
  for (let stretch = firstStretch; stretch < problem.size; stretch++) problem.add([stretch], [1], 0, STRETCH_TO_ZERO);
  const earlierCircuit = earlier && new Circuit(earlier);

  for (const row of rows) {
    const curve = tent(ocvSoc, row.soc);
    const [indices, terms] = [curve.map(([index]) => index), curve.map(([, share]) => share)];
    const factor = arrhenius(dynamics.activationK, row.temperatureC);
    for (const [line, lineShare] of tent(temperatureGridC, row.temperatureC)) {
      for (const [column, columnShare] of tent(socGrid, row.soc)) {
        for (let table = 0; table < tableCount; table++) {
          indices.push(unknown(table, line, column));
          terms.push(
            lineShare * columnShare * (table === 0 ? 1 : table === 1 ? row.hysteresis : factor * row.ratesC[table - 2]),
          );
        }
      }
    }
    indices.push(firstStretch + row.trace);
    terms.push(
      row.looseSoc *
        Math.min(STEEPEST_SLOPE_V, (pack.circuit.ocvV(row.soc + 0.01) - pack.circuit.ocvV(row.soc - 0.01)) / 0.02),
    );
    const sagV = row.cellV - pack.circuit.ocvV(row.soc);
    const errorV = earlierCircuit ? Math.abs(row.cellV - modelledV(earlierCircuit, row)) : row.soc < 0.05 ? 0.1 : 0;
    problem.add(
      indices,
      terms,
      row.cellV,
      row.weight / Math.max(1, errorV / TYPICAL_ERROR_V) / (1 + (sagV / LARGE_SAG_V) ** 2),
    );
  }

  const stockV = ocvSoc.map((soc) => pack.circuit.ocvV(soc));
  stockV.forEach((volts, knot) => {
    if (knot > 0)
      problem.add(
        [knot - 1, knot],
        [-1, 1],
        volts - stockV[knot - 1],
        CURVE_LIKE_STOCK * (ocvSoc[knot] < 0.06 || ocvSoc[knot] > 0.97 ? 0.01 : 1),
      );
  });
  const stockOhmAh = pack.chemistry.resistancesOhmAh.reduce((total, ohmAh) => total + ohmAh) / dynamics.branches.length;
  for (let table = 0; table < tableCount; table++) {
    temperatureGridC.forEach((_celsius, line) =>
      socGrid.forEach((soc, column) => {
        const here = unknown(table, line, column);
        problem.add(
          [here],
          [1],
          [0, pack.chemistry.hysteresisV][table] ?? stockOhmAh,
          table === 0 ? SHIFT_TO_ZERO : TO_STOCK,
        );
        // Smoothness is relative: where a cold, nearly empty cell's resistance is tenfold, so may its steps be.
        const ease = (otherLine: number, otherColumn: number): number => {
          if (table < 2) return soc <= 0.15 || soc > 0.96 ? 0.03 : 1;
          if (!earlier) return soc <= 0.3 ? 0.01 : 1;
          const loadOhmAh = (row: number, at: number): number =>
            sum(earlier.branches.map(({ ohmAh }) => ohmAh[row][at]));
          return (
            Math.min(
              1,
              loadOhmAh(line, socGrid.length >> 1) /
                Math.max(1e-6, loadOhmAh(line, column), loadOhmAh(otherLine, otherColumn)),
            ) **
              4 +
            1e-4
          );
        };
        if (column > 0) problem.add([here, here - 1], [1, -1], 0, ALONG_SOC * ease(line, column - 1));
        if (line > 0)
          problem.add(
            [here, unknown(table, line - 1, column)],
            [1, -1],
            0,
            ACROSS_TEMPERATURE * ease(line - 1, column),
          );
      }),
    );
  }

  const nonNegative = Array.from({ length: firstStretch - unknown(1, 0, 0) }, (_, at) => ({
    indices: [unknown(1, 0, 0) + at],
    terms: [1],
    least: 0,
  }));
  const rising = ocvSoc
    .slice(1)
    .map((_soc, knot) => ({ indices: [knot, knot + 1], terms: [-1, 1], least: SMALLEST_OCV_STEP_V }));
  const solution = problem.solveWithin([...nonNegative, ...rising], BOUND_ROUNDS);

  const table = (index: number, lowest = 0): number[][] =>
    temperatureGridC.map((_celsius, line) =>
      socGrid.map((_soc, column) => significant(Math.max(lowest, solution[unknown(index, line, column)]))),
    );
  const volts: number[] = [];
  ocvSoc.forEach((_soc, knot) =>
    volts.push(Number(Math.max(solution[knot], (volts.at(-1) ?? 0.1) + SMALLEST_OCV_STEP_V).toFixed(5))),
  );
  const model: CellModel = {
    version: 1,
    source: 'logs',
    capacityRatio: 1,
    ocv: { soc: ocvSoc, volts },
    socGrid,
    temperatureGridC,
    activationK: dynamics.activationK,
    hysteresisRate: dynamics.hysteresisRate,
    ocvShiftV: table(0, -2),
    hysteresisV: table(1),
    errorV: table(0),
    branches: dynamics.branches.map((branch, index) => ({ ...branch, ohmAh: table(2 + index) })),
  };
  return { ...model, errorV: errorTable(rows, model, pack) };
}

/** Where the logs are silent, the error is taken to be that of a stock model. */
const UNCOVERED_WEIGHT = 0.0005;
const SMALLEST_ERROR_V = 0.002;
/** For normal errors. The mean size is used because a few spikes hardly move it. */
const SIGMA_PER_MEAN_ERROR = 1.25;

export function errorTable(rows: Row[], model: CellModel, pack: Pack): number[][] {
  const circuit = new Circuit(model);
  const parameters = new Float64Array(circuit.parameterCount);
  const cells = model.temperatureGridC.map((celsius) =>
    model.socGrid.map((soc) => ({
      weight: UNCOVERED_WEIGHT,
      total: UNCOVERED_WEIGHT * pack.circuit.parametersAt(soc, celsius)[ERROR_V],
    })),
  );
  for (const row of rows) {
    const errorV = Math.abs(row.cellV - modelledV(circuit, row, parameters));
    for (const [line, lineShare] of tent(model.temperatureGridC, row.temperatureC)) {
      for (const [column, columnShare] of tent(model.socGrid, row.soc)) {
        const weight = row.weight * lineShare * columnShare ** 2;
        cells[line][column].weight += weight;
        cells[line][column].total += weight * errorV * SIGMA_PER_MEAN_ERROR;
      }
    }
  }
  return cells.map((line) =>
    line.map(({ weight, total }) => significant(Math.min(1, Math.max(SMALLEST_ERROR_V, total / weight)))),
  );
}
