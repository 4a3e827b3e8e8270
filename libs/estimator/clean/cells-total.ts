import type { Sample } from '../input/sample.js';
import { clamp } from '../math/interpolate.js';
import type { Pack } from '../spec/pack.js';
import { hasGuessedCells } from '../spec/size.js';
import { isPresent } from './plausibility.js';
import type { Reading } from './reading.js';

/** Where the voltages suggest a count of cells that is further than this from the spec's, the spec is wrong. */
export const COUNT_TOLERANCE = 0.05;
/** Under a changing load, cells and pack are not read alike. Under a steady one, they are never this far apart. */
const STEADY_C = 0.0875;
const PLAIN_SHARE = 0.022;

/** What the cells add up to. From the extremes alone, the nearest that they may add up to. NaN if they do not say. */
export function cellsTotalV(pack: Pack, sample: Sample, reading: Reading): number {
  const { cellsInSeries } = pack.spec;
  if (!isPresent(sample.voltageV) || cellsInSeries === pack.cellsPerReading) return NaN;
  if (reading.validCellCount * pack.cellsPerReading === cellsInSeries) return reading.cellMeanV * cellsInSeries;
  // A count that is only a guess, or plainly wrong, is no fault of a sensor.
  const totalV = clamp(reading.packV, reading.cellMinV * cellsInSeries, reading.cellMaxV * cellsInSeries);
  const isComparable = reading.cellCount === 0 && reading.cellMaxV >= reading.cellMinV && !hasGuessedCells(pack.spec);
  return isComparable && Math.abs(reading.packV / totalV - 1) < COUNT_TOLERANCE ? totalV : NaN;
}

/**
 * How much higher a cell reads than the pack voltage allows, where that is known or plain. Otherwise 0. `knownExcessV`
 * is of all cells together, or NaN.
 */
export function cellExcessV({ spec }: Pack, reading: Reading, totalV: number, knownExcessV: number): number {
  if (!Number.isNaN(knownExcessV)) return knownExcessV / spec.cellsInSeries;
  const excessV = totalV - reading.packV;
  const isPlain = Math.abs(excessV) > PLAIN_SHARE * reading.packV && reading.roughnessC < STEADY_C;
  return isPlain ? excessV / spec.cellsInSeries : 0;
}
