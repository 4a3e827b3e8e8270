import { z } from 'zod';
import type { CellModel } from '../model/cell-model.js';
import { CHEMISTRIES } from '../model/chemistries/index.js';
import { stockModel } from '../model/stock-model.js';
import { parseInput } from '../input/input-error.js';
import { evenSteps } from '../math/interpolate.js';
import { sum } from '../math/statistics.js';
import type { PackSpec } from '../spec/spec.js';

const positive = z.number().positive();

/** Three points of one cell's discharge curve: full, the end of the first drop, and the end of the plateau. */
const pointsSchema = z
  .strictObject({
    capacityAh: positive,
    fullV: positive,
    exponentialV: positive,
    exponentialAh: positive,
    nominalV: positive,
    nominalAh: positive,
    /** The curve's current, and the cell's resistance. */
    currentA: z.number().min(0).default(0),
    resistanceOhm: z.number().min(0).default(0),
  })
  .refine(
    (points) => points.fullV > points.exponentialV && points.exponentialV > points.nominalV,
    'fullV, exponentialV and nominalV must fall in that order',
  )
  .refine(
    (points) => points.exponentialAh < points.nominalAh && points.nominalAh < points.capacityAh,
    'exponentialAh, nominalAh and capacityAh must rise in that order',
  );

export type DatasheetPoints = z.input<typeof pointsSchema>;

/** The generic model OCV = E0 − K·Q/(Q − q) + A·exp(−B·q), q being the charge removed, through the three points. */
export function fitDatasheetModel(input: DatasheetPoints, spec: PackSpec): CellModel {
  const { capacityAh, fullV, exponentialV, exponentialAh, nominalV, nominalAh, currentA, resistanceOhm } = parseInput(
    pointsSchema,
    input,
    'datasheet',
  );
  const chemistry = CHEMISTRIES[spec.chemistry];
  const a = fullV - exponentialV;
  // The exponential zone ends after three time constants.
  const b = 3 / exponentialAh;
  const k = ((fullV - nominalV + a * (Math.exp(-b * nominalAh) - 1)) * (capacityAh - nominalAh)) / nominalAh;
  const e0 = fullV + k + resistanceOhm * currentA - a;
  const ocvV = (soc: number): number => e0 - k / soc + a * Math.exp(-b * (1 - soc) * capacityAh);
  // The formula falls without bound toward empty, so the curve is closed at the chemistry's cut-off.
  const emptyV = Math.min(chemistry.safeArea.cellMinV, nominalV - 0.1);
  const soc = evenSteps(0.01, 1, 100).filter((value) => ocvV(value) > emptyV);
  const stock = stockModel(chemistry);
  const scale = resistanceOhm > 0 ? (resistanceOhm * capacityAh) / sum(chemistry.resistancesOhmAh.slice(0, 2)) : 1;
  return {
    ...stock,
    source: 'datasheet',
    ocv: { soc: [0, ...soc], volts: [emptyV, ...soc.map(ocvV)] },
    branches: stock.branches.map((branch) => ({
      ...branch,
      ohmAh: branch.ohmAh.map((row) => row.map((ohmAh) => ohmAh * scale)),
    })),
  };
}
