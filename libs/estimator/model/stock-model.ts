import type { CellModel } from './cell-model.js';
import type { Chemistry } from './chemistry.js';
import { Circuit } from './circuit.js';

const SOC_GRID = [0, 0.1, 0.2, 0.4, 0.96, 1];
/** Resistance climbs as a cell empties. */
const RESISTANCE_BY_SOC = [2, 1.35, 1.1, 1, 1, 1];
const ERROR_BY_SOC = [3, 1.6, 1.1, 1, 1, 1];
const TEMPERATURE_GRID_C = [-20, 0, 20];
const ERROR_BY_TEMPERATURE = [3, 1.6, 1];
const TIME_CONSTANTS_S = [0, 10, 100, 800];

export function stockModel(chemistry: Chemistry): CellModel {
  const table = (value: (socIndex: number, temperatureIndex: number) => number): number[][] =>
    TEMPERATURE_GRID_C.map((_row, temperatureIndex) =>
      SOC_GRID.map((_column, socIndex) => value(socIndex, temperatureIndex)),
    );
  return {
    version: 1,
    source: 'stock',
    capacityRatio: 1,
    ocv: { soc: chemistry.ocv.map(([soc]) => soc), volts: chemistry.ocv.map(([, volts]) => volts) },
    socGrid: SOC_GRID,
    temperatureGridC: TEMPERATURE_GRID_C,
    activationK: chemistry.activationK,
    hysteresisRate: chemistry.hysteresisRate,
    ocvShiftV: table(() => 0),
    hysteresisV: table(() => chemistry.hysteresisV),
    errorV: table((soc, temperature) =>
      Math.max(
        chemistry.ocvErrorV * ERROR_BY_SOC[soc] * ERROR_BY_TEMPERATURE[temperature],
        SOC_GRID[soc] === 1 ? (chemistry.fullErrorV ?? 0) : 0,
      ),
    ),
    branches: TIME_CONSTANTS_S.map((timeConstantS, branch) => ({
      timeConstantS,
      ohmAh: table((soc) => chemistry.resistancesOhmAh[branch] * RESISTANCE_BY_SOC[soc]),
    })),
  };
}

const circuits = new Map<Chemistry, Circuit>();

export function stockCircuit(chemistry: Chemistry): Circuit {
  const circuit = circuits.get(chemistry) ?? new Circuit(stockModel(chemistry));
  circuits.set(chemistry, circuit);
  return circuit;
}
