// Owners know a pack's kWh and volts. The estimator needs its Ah and its number of cells.
import { CHEMISTRIES } from '../model/chemistries/index.js';
import type { ChemistryName } from '../model/chemistry.js';

export interface SizeFields {
  chemistry: ChemistryName;
  capacityAh?: number;
  capacityKwh?: number;
  cellsInSeries?: number;
  nominalVoltageV?: number;
  cellsPerReading?: number;
}

/** Makers differ this much in the nominal voltage that they give for one chemistry. */
const NOMINAL_VOLTAGE_SPREAD = 0.03;
const CELLS_PER_MODULE = 12;

/** An exact multiple of the cell's voltage, or else a whole number of modules if that is near, or else the nearest. */
export function cellsByVoltage({ chemistry, nominalVoltageV = NaN, cellsPerReading = 1 }: SizeFields): number {
  const cells = nominalVoltageV / CHEMISTRIES[chemistry].nominalV;
  const nearest = (step: number): number => Math.max(step, step * Math.round(cells / step));
  const [single, inModules] = [nearest(cellsPerReading), nearest(CELLS_PER_MODULE)];
  const fitsModules = Math.abs(inModules / cells - 1) < NOMINAL_VOLTAGE_SPREAD && inModules % cellsPerReading === 0;
  return fitsModules && Math.abs(single - cells) > 0.02 ? inModules : single;
}

export function capacityByEnergyAh(size: SizeFields): number {
  const voltageV = size.nominalVoltageV ?? (size.cellsInSeries ?? NaN) * CHEMISTRIES[size.chemistry].nominalV;
  return Number(((1000 * (size.capacityKwh ?? NaN)) / voltageV).toPrecision(4));
}

/** Whether the number of cells is only what the nominal voltage suggests. */
export const hasGuessedCells = (size: SizeFields): boolean => size.cellsInSeries === cellsByVoltage(size);

/**
 * `base` with `over` on top of it. What was worked out in `base` is left to be worked out again, and a size that
 * `over` gives in one unit replaces the same size in the other.
 */
export function layered<Fields extends object>(base: Fields, over: Record<string, unknown>): Record<string, unknown> {
  const size = base as Partial<SizeFields>;
  const kept = { ...size };
  const isGiven = (field: keyof SizeFields): boolean => over[field] !== undefined && over[field] !== null;
  const whole = size.chemistry && { ...size, chemistry: size.chemistry };
  if (isGiven('capacityKwh') || (whole && size.capacityAh === capacityByEnergyAh(whole))) delete kept.capacityAh;
  if (isGiven('nominalVoltageV') || (whole && hasGuessedCells(whole))) delete kept.cellsInSeries;
  if (isGiven('capacityAh')) delete kept.capacityKwh;
  if (isGiven('cellsInSeries')) delete kept.nominalVoltageV;
  return { ...kept, ...over };
}
