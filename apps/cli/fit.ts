import { parse } from 'csv-parse/sync';
import { fitCurrentCalibration } from '#estimator/fitting/current-calibration.js';
import { fitDatasheetModel, type DatasheetPoints } from '#estimator/fitting/datasheet.js';
import { fitCellModel, type FitResult } from '#estimator/fitting/fit.js';
import type { LabLog } from '#estimator/fitting/lab-log.js';
import { CHEMISTRIES } from '#estimator/model/chemistries/index.js';
import { stockModel } from '#estimator/model/stock-model.js';
import { InputError } from '#estimator/input-error.js';
import { fitLifeCoefficients } from '#estimator/lead-acid/life.js';
import { parseSpec } from '#estimator/spec.js';
import { readLabLog } from '#logs/lab-log.js';
import { parseNumber } from '#logs/numbers.js';
import { readJson, readSpec, readText, refuseOverwriting, writeJson } from './files.js';
import { withLog, type ReaderFlags } from './open-log.js';

export interface FitFlags extends ReaderFlags {
  spec: string;
  out: string;
  datasheet?: string;
  calibration?: string;
  lifePoints?: string;
}

/** A small table of numbers, with the named columns under the given fields. */
async function readNumbers<Field extends string>(
  path: string,
  columns: Record<Field, string>,
): Promise<Record<Field, number>[]> {
  const text = await readText(path);
  const delimiter = [';', '\t'].find((candidate) => text.split('\n', 1)[0].includes(candidate)) ?? ',';
  const [header = [], ...rows] = parse(text, { delimiter, trim: true, relax_column_count: true, relax_quotes: true });
  return rows.flatMap((cells, before) => {
    if (cells.every((cell) => cell === '')) return [];
    const entries = Object.entries<string>(columns).map(([field, name]) => {
      const index = header.findIndex((cell) => cell.toLowerCase() === name);
      if (index < 0)
        throw new InputError(`${path}: its first line must name the columns ${Object.values(columns).join(', ')}.`);
      const cell = cells.at(index) ?? '';
      const value = parseNumber(cell, cell.includes(',') ? 'comma' : 'point') ?? NaN;
      if (Number.isNaN(value) || cells.length > header.length)
        throw new InputError(`${path}: line ${before + 2} has no single number for ${name}.`);
      return [field, value];
    });
    return [Object.fromEntries(entries) as Record<Field, number>];
  });
}

function printResult({ capacityAh, rmsErrorV, logs, gaps, spec }: FitResult): void {
  const millivolts = (volts: number): string => `${(1000 * volts).toFixed(1)} mV`;
  console.log(
    `Capacity ${capacityAh.toFixed(3)} Ah. Voltage error ${millivolts(rmsErrorV)} RMS a cell, above 10 % SOC.`,
  );
  for (const log of logs)
    console.log(
      `  ${log.name}: starts at ${(100 * log.startSoc).toFixed(0)} %, ${log.temperatureC.toFixed(0)} °C, ${millivolts(log.rmsErrorV)}`,
    );
  if (spec.cellModel?.gravityWeights) console.log('The specific-gravity network was retrained on these logs.');
  if (gaps.length > 0) console.log(['Not covered by these logs:', ...gaps].join('\n  '));
}

export async function fit(files: string[], flags: FitFlags): Promise<void> {
  if (files.length === 0 && !flags.datasheet && !flags.calibration && !flags.lifePoints)
    throw new InputError('Give at least one log, or --datasheet, --calibration or --life-points.');
  if (files.length > 0 && flags.datasheet)
    throw new InputError('Give either logs or --datasheet: each makes a whole model.');
  await refuseOverwriting(files, [flags.out]);
  let spec = await readSpec(flags.spec);
  if (flags.calibration)
    spec.currentCalibration = fitCurrentCalibration(
      await readNumbers(flags.calibration, { measuredA: 'measured_a', referenceA: 'reference_a' }),
    );
  if (flags.datasheet) spec.cellModel = fitDatasheetModel((await readJson(flags.datasheet)) as DatasheetPoints, spec);
  if (files.length > 0) {
    const logs: LabLog[] = [];
    for (const file of files) logs.push(await withLog(file, flags, (log) => readLabLog(file, log)));
    const result = fitCellModel(logs, spec);
    printResult(result);
    ({ spec } = result);
  }
  if (flags.lifePoints) {
    if (spec.chemistry !== 'LEAD_ACID')
      throw new InputError('--life-points: the life regression is for LEAD_ACID only.');
    const points = await readNumbers(flags.lifePoints, {
      dischargedAh: 'discharged_ah',
      gravityPerH: 'gravity_per_h',
      ocvVPerH: 'ocv_v_per_h',
      resistanceMohmPerH: 'resistance_mohm_per_h',
      usedLifePercent: 'used_life_percent',
    });
    spec.cellModel = {
      ...(spec.cellModel ?? stockModel(CHEMISTRIES.LEAD_ACID)),
      lifeCoefficients: fitLifeCoefficients(points),
    };
  }
  await writeJson(flags.out, parseSpec(spec));
  console.log(`Wrote ${flags.out}.`);
}
