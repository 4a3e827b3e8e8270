import { MAX_CELLS, type Value } from '../input/sample.js';
import type { Pack } from '../spec/pack.js';

/** Shared by all packs: a survey is used up within the step that makes it. */
const allCellsV = new Float64Array(MAX_CELLS);
let surveyedV = allCellsV.subarray(0, 0);

/** The plausible ones of a row of cells. Their numbers count from 1, and are 0 where there is none. */
export interface CellSummary {
  validCount: number;
  totalV: number;
  lowestV: number;
  highestV: number;
  lowestCell: number;
  highestCell: number;
}

/** All that the stages of cleaning ask of a sample's cells. */
export interface CellSurvey extends CellSummary {
  /** Per single cell; NaN where a reading is missing or implausible. */
  cellsV: Float64Array;
  /** Up to the last that was sent. Trailing blanks say nothing, and storage pads with them. */
  count: number;
  implausibleCount: number;
  /** Those of them that lie between 0 V and the plausible, as a shorted cell does. */
  lowCount: number;
  lowTotalV: number;
  /** Equal for equal readings. */
  print: number;
}

/** One pass over the cells. `perCell` turns a reading into a single cell's voltage. */
function survey(readings: ArrayLike<Value>, perCell: number, leastV: number, mostV: number): CellSurvey {
  const length = Math.min(readings.length, MAX_CELLS);
  if (surveyedV.length !== length) surveyedV = allCellsV.subarray(0, length);
  const cellsV = surveyedV;
  // prettier-ignore
  let count = 0, validCount = 0, totalV = 0, lowestV = Infinity, highestV = -Infinity, lowestCell = 0, highestCell = 0,
    implausibleCount = 0, lowCount = 0, lowTotalV = 0, print = 0;
  for (let cell = 0; cell < length; cell++) {
    const volts = (readings[cell] ?? NaN) * perCell;
    const isPlausible = volts >= leastV && volts <= mostV;
    cellsV[cell] = isPlausible ? volts : NaN;
    if (isPlausible) {
      validCount++;
      totalV += volts;
      if (volts < lowestV) {
        lowestV = volts;
        lowestCell = cell + 1;
      }
      if (volts > highestV) {
        highestV = volts;
        highestCell = cell + 1;
      }
    } else if (Number.isNaN(volts)) continue;
    else {
      implausibleCount++;
      if (volts >= 0 && volts < leastV) {
        lowCount++;
        lowTotalV += volts;
      }
    }
    count = cell + 1;
    print += (cell + 1.37) * volts;
  }
  // prettier-ignore
  return {
    cellsV, count, validCount, totalV, lowestV, highestV, lowestCell, highestCell, implausibleCount, lowCount, lowTotalV, print,
  };
}

const NONE = new Float64Array(0);

export const surveyCells = ({ chemistry, cellsPerReading }: Pack, readings: ArrayLike<Value> = NONE): CellSurvey =>
  survey(readings, 1 / cellsPerReading, chemistry.plausibleV[0], chemistry.plausibleV[1]);

/** Of cells that were surveyed already, after some were withheld. */
export const summaryOf = (cellsV: Float64Array): CellSummary => survey(cellsV, 1, -Infinity, Infinity);
