import { fitCellModel } from '#estimator/fitting/fit.js';
import { mean } from '#estimator/math/statistics.js';
import type { Sample } from '#estimator/input/sample.js';
import { forecastSoh } from '#estimator/report/forecast.js';
import type { PackSpec } from '#estimator/spec/spec.js';
import { run, type DataDir, type LoadedLog } from '../data.js';
import { points, printTable } from '../table.js';
import { fieldTrials, score } from './soc.js';
import { cycleErrors, LAB_SPECS, measuredCapacities, middleOfCycles, type Measured } from './soh-lab.js';

export const DMEGC: PackSpec = { chemistry: 'NMC', capacityAh: 2.6, cellsInSeries: 1 };

export const whileCharging = (samples: Sample[]): Sample[] =>
  samples.filter(
    ({ currentA, voltageV }) => (currentA ?? 0) > 0.3 && (voltageV ?? 0) >= 3.85 && (voltageV ?? 0) <= 4.1,
  );

const share = (flags: boolean[]): string => `${(100 * mean(flags.map(Number))).toFixed(0)} %`;

/** The first cycle from which the capacity, over five cycles, stays under an SOH. */
function cycleAt(measured: Measured[], spec: PackSpec, soh: number): number {
  const isAbove = (_: Measured, at: number): boolean =>
    mean(measured.slice(Math.max(0, at - 2), at + 3).map(({ capacityAh }) => capacityAh)) > soh * spec.capacityAh;
  return measured.findLastIndex(isAbove) + 1;
}

/** From the day that SOH is 0.9: the cycles left until 0.8, as they came, and the forecast's earliest, expected and latest. */
export function cyclesLeft(spec: PackSpec, samples: Sample[], measured: Measured[]): number[] {
  const [from, to] = [0.9, 0.8].map((soh) => cycleAt(measured, spec, soh));
  const { timeMs } = measured[from];
  const { fade } = run(
    spec,
    samples.filter((sample) => sample.timeMs <= timeMs),
  ).estimator.outlook();
  const { earliest, expected, latest } = fade
    ? forecastSoh(fade, 0.8)
    : { earliest: null, expected: null, latest: null };
  const cyclesPerMs = (from + 1) / (timeMs - samples[0].timeMs);
  return [to - from, ...[earliest, expected, latest].map((time) => (Date.parse(time ?? '') - timeMs) * cyclesPerMs)];
}

async function scoreAgeing(data: DataDir): Promise<void> {
  const [health, forecasts]: string[][][] = [[], []];
  for (const [folder, stock] of Object.entries(LAB_SPECS)) {
    const logs = data.has(folder) ? await data.loadAll(folder) : [];
    for (const log of logs) {
      const { spec } = fitCellModel(
        logs.filter((other) => other !== log),
        stock,
      );
      const [name, measured] = [log.name.replace('.csv.gz', ''), await measuredCapacities(data, log.name)];
      const cases: Record<string, Sample[]> =
        folder === 'calce'
          ? { 'charging from 3.85 to 4.10 V': whileCharging(log.samples) }
          : { '30 to 80 % only': middleOfCycles(log.samples, measured) };
      for (const [part, seen] of Object.entries({ ...cases, 'whole cycles': log.samples })) {
        const [without, learned] = [stock, spec].map((each) => cycleErrors(each, seen, measured));
        health.push([
          `${name}, ${part}`,
          ...[without, learned].map((errors) => points(mean(errors.map(({ error }) => Math.abs(error))))),
          points(mean(learned.map(({ sigma }) => sigma))),
          share(learned.map(({ error, sigma }) => Math.abs(error) <= 2 * sigma)),
        ]);
      }
      const [without, learned] = [stock, spec].map((each) => cyclesLeft(each, log.samples, measured).map(Math.round));
      const range = ([, earliest, expected, latest]: number[]): string => `${expected} (${earliest} to ${latest})`;
      forecasts.push([name, String(learned[0]), range(without), range(learned)]);
    }
  }
  printTable(
    "SOH with the other cell's model: mean error in points",
    ['Case', 'Stock', 'Learned', 'Mean σ', 'Within ±2σ'],
    health,
  );
  printTable(
    'Cycles left from an SOH of 0.9 until 0.8, with the 80 % range',
    ['Cell', 'True', 'Stock', 'Learned'],
    forecasts,
  );
}

/** The stock model's error and the learned one's on one cell's random loads, fitted on another's without their counter. */
export function socErrorsOfOtherCell(logs: LoadedLog[], cell: string): { error: number; covered: number }[] {
  const isOwn = ({ name }: LoadedLog): boolean => name.includes(cell);
  const drives = logs.filter(({ name }) => name.includes('random'));
  const taught = drives.filter((log) => !isOwn(log)).map(({ name, samples }) => ({ name, samples }));
  const slow = logs.find((log) => isOwn(log) && log.name.includes('slow'));
  const trials = drives.filter(isOwn).flatMap((log) => fieldTrials(log, -(slow?.samples.at(-1)?.chargeAh ?? NaN)));
  return [DMEGC, fitCellModel(taught, DMEGC).spec].map((spec) => {
    const scores = trials.map((trial) => score(spec, trial));
    return { error: mean(scores.map(({ error }) => error)), covered: mean(scores.map(({ covered }) => covered)) };
  });
}

export async function scoreTypesOfLabCells(data: DataDir): Promise<void> {
  await scoreAgeing(data);
  if (!data.has('dmegc')) return;
  const logs = await data.loadAll('dmegc');
  printTable(
    "SOC with the other cell's random loads, without their counter: mean RMSE in points",
    ['Cell', 'Stock', 'Learned', 'Within ±2σ'],
    ['cell1', 'cell2'].map((cell) => {
      const [stock, learned] = socErrorsOfOtherCell(logs, cell);
      return [`dmegc/${cell}`, points(stock.error), points(learned.error), `${(100 * learned.covered).toFixed(0)} %`];
    }),
  );
}
