import { InputError } from '../input/input-error.js';
import { learnType } from './types/learn.js';
import { isOrdinary, packsOf } from './types/packs-of-logs.js';
import { survey } from './types/survey.js';
import { mean, orElse } from '../math/statistics.js';
import { parseSpec, type PackSpec } from '../spec/spec.js';
import { fitGravityWeights } from './gravity-fit.js';
import { fitLabTests } from './lab-fit.js';
import type { LabLog } from './lab-log.js';
import type { FitResult } from './fit-result.js';

function fitOrdinaryLogs(logs: readonly LabLog[], spec: PackSpec): FitResult {
  const teachers = packsOf(logs).map((log) => survey(log, spec));
  const { cellModel, packs, heldOut, gaps } = learnType(teachers, spec);
  const rmsErrorV = mean(cellModel.errorV.flatMap((line) => line.filter((_, at) => cellModel.socGrid[at] > 0.1)));
  return {
    spec: { ...spec, cellModel },
    capacityAh: cellModel.capacityRatio * spec.capacityAh,
    rmsErrorV,
    logs: teachers.map(({ name, points }) => ({
      name,
      startSoc: points.find(({ soc }) => !Number.isNaN(soc))?.soc ?? NaN,
      temperatureC: orElse(
        mean(points.map((point) => point.temperatureC).filter((celsius) => !Number.isNaN(celsius))),
        25,
      ),
      rmsErrorV,
    })),
    packs,
    heldOut,
    gaps,
  };
}

/** Fits a cell model to lab tests of one cell, or to ordinary logs of packs of one type. */
export function fitCellModel(logs: readonly LabLog[], input: PackSpec): FitResult {
  if (logs.length === 0) throw new InputError('A fit needs at least one log.');
  const spec = { ...parseSpec(input), cellModel: undefined };
  const result = logs.some((log) => isOrdinary(log, spec)) ? fitOrdinaryLogs(logs, spec) : fitLabTests(logs, spec);
  const gravityWeights = fitGravityWeights(logs, result.spec);
  return { ...result, spec: parseSpec({ ...result.spec, cellModel: { ...result.spec.cellModel, gravityWeights } }) };
}
