import { parse } from 'csv-parse/sync';
import { fitCurrentCalibration } from '#estimator/fitting/current-calibration.js';
import { fitDatasheetModel, type DatasheetPoints } from '#estimator/fitting/datasheet.js';
import { fitCellModel } from '#estimator/fitting/fit.js';
import type { FitResult } from '#estimator/fitting/fit-result.js';
import type { LabLog } from '#estimator/fitting/lab-log.js';
import { CHEMISTRIES } from '#estimator/model/chemistries/index.js';
import { stockModel } from '#estimator/model/stock-model.js';
import { InputError } from '#estimator/input/input-error.js';
import { fitLifeCoefficients } from '#estimator/learn/lead-acid/life.js';
import { parseSpec } from '#estimator/spec/spec.js';
import { readLabLog } from '#logs/lab-log.js';
import { parseNumber } from '#logs/numbers.js';
import { readJson, readText, refuseOverwriting, writeJson } from './files.js';
import { withLog, type ReaderFlags } from './open-log.js';
import { neededSpec, type SpecFlags } from './spec-flags.js';

export interface FitFlags extends ReaderFlags, SpecFlags {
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

const millivolts = (volts: number): string => `${(1000 * volts).toFixed(1)} mV`;
const percent = (share: number): string => `${(100 * share).toFixed(0)} %`;

function heldOutLines({ packCount, trialCount, learned, stock }: FitResult['heldOut']): string[] {
  if (trialCount === 0) return ['Too little data to hold any out, so the model is unchecked.'];
  const held = packCount > 0 ? `${packCount} held-out pack${packCount > 1 ? 's' : ''}` : 'held-out data';
  const points = (error: number | null): string => (100 * (error ?? NaN)).toFixed(1);
  return [
    `Mean error in points, over ${trialCount} trial${trialCount > 1 ? 's' : ''} on ${held}:`,
    ...(['soc', 'soh'] as const)
      .filter((field) => learned[field] !== null)
      .map(
        (field) =>
          `  ${field.toUpperCase()} ${points(learned[field])}, against ${points(stock[field])} with the stock model`,
      ),
  ];
}

function printResult({ capacityAh, rmsErrorV, logs, packs, heldOut, gaps, spec }: FitResult): void {
  console.log(
    `Capacity ${capacityAh.toFixed(3)} Ah${packs.length > 0 ? ' when new' : ''}. Voltage error ${millivolts(rmsErrorV)} RMS a cell, above 10 % SOC.`,
  );
  for (const { name, sampleCount, cycles, soh } of packs)
    console.log(
      `  ${name}: ${sampleCount} samples, ${cycles.toFixed(1)} cycles, SOH ${soh === null ? 'not measured' : percent(soh)}`,
    );
  for (const log of packs.length > 0 ? [] : logs)
    console.log(
      `  ${log.name}: starts at ${percent(log.startSoc)}, ${log.temperatureC.toFixed(0)} °C, ${millivolts(log.rmsErrorV)}`,
    );
  console.log(heldOutLines(heldOut).join('\n'));
  if (spec.cellModel?.gravityWeights) console.log('The specific-gravity network was retrained on these logs.');
  if (gaps.length > 0) console.log(['Not covered by these logs:', ...gaps].join('\n  '));
}

export async function fit(files: string[], flags: FitFlags): Promise<void> {
  if (files.length === 0 && !flags.datasheet && !flags.calibration && !flags.lifePoints)
    throw new InputError('Give at least one log, or --datasheet, --calibration or --life-points.');
  if (files.length > 0 && flags.datasheet)
    throw new InputError('Give either logs or --datasheet: each makes a whole model.');
  await refuseOverwriting(files, [flags.out]);
  let spec = await neededSpec(files.slice(0, 1), flags);
  if (flags.calibration)
    spec.currentCalibration = fitCurrentCalibration(
      await readNumbers(flags.calibration, { measuredA: 'measured_a', referenceA: 'reference_a' }),
    );
  if (flags.datasheet) spec.cellModel = fitDatasheetModel((await readJson(flags.datasheet)) as DatasheetPoints, spec);
  if (files.length > 0) {
    const logs: LabLog[] = [];
    for (const file of files) logs.push(await withLog([file], flags, { spec }, (log) => readLabLog(file, log)));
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
