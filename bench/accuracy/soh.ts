import { readFile } from 'node:fs/promises';
import { mean } from '#estimator/math/statistics.js';
import type { Sample } from '#estimator/sample.js';
import type { PackSpec } from '#estimator/spec.js';
import { DAY_MS } from '#estimator/units.js';
import { run, VEHICLE_SPECS, type DataDir } from '../data.js';
import { points, printTable } from '../table.js';

const NASA: PackSpec = { chemistry: 'LCO', capacityAh: 2, cellsInSeries: 1 };
const SKIPPED_CYCLES = 10;
/** A figure counts as known from this sigma down. */
const KNOWN_SIGMA = 0.07;

interface Measured {
  timeMs: number;
  capacityAh: number;
}

/** The samples between 30 and 80 % of each cycle. SOC is counted from the last full charge or empty cell. */
export function middleOfCycles(samples: Sample[], measured: Measured[]): Sample[] {
  let soc = NaN,
    cycle = 0;
  return samples.filter((sample, index) => {
    const { timeMs, currentA, voltageV } = sample;
    while (cycle + 1 < measured.length && measured[cycle].timeMs < timeMs) cycle++;
    const elapsedMs = timeMs - (samples[index - 1]?.timeMs ?? timeMs);
    if (elapsedMs < 120_000) soc += ((currentA ?? 0) * elapsedMs) / 3_600_000 / measured[cycle].capacityAh;
    if ((voltageV ?? 0) > 4.15 && (currentA ?? 0) > -0.02 && (currentA ?? 0) < 0.05) soc = 1;
    if ((voltageV ?? 9) < 2.8) soc = 0;
    return soc >= 0.3 && soc <= 0.8;
  });
}

export function cycleErrors(samples: Sample[], measured: Measured[]): { error: number; sigma: number }[] {
  const errors: { error: number; sigma: number }[] = [];
  let latest = { soh: NaN, sigma: NaN };
  const catchUp = (timeMs: number): void => {
    while (errors.length < measured.length && measured[errors.length].timeMs < timeMs)
      errors.push({ error: latest.soh - measured[errors.length].capacityAh / NASA.capacityAh, sigma: latest.sigma });
  };
  run(NASA, samples, ({ soh, sohSigma }, { timeMs }) => {
    catchUp(timeMs);
    latest = { soh, sigma: sohSigma };
  });
  catchUp(Infinity);
  return errors.slice(SKIPPED_CYCLES);
}

export async function measuredCapacities(data: DataDir, name: string): Promise<Measured[]> {
  const lines = (await readFile(data.path(name.replace('.csv.gz', '-capacity.csv')), 'utf8'))
    .trim()
    .split('\n')
    .slice(1);
  return lines
    .map((line) => line.split(','))
    .map(([time, capacityAh]) => ({ timeMs: Date.parse(time), capacityAh: Number(capacityAh) }));
}

async function nasaRows(data: DataDir): Promise<string[][]> {
  const rows: string[][] = [];
  for (const { name, samples } of await data.loadAll('nasa')) {
    const measured = await measuredCapacities(data, name);
    for (const [part, target, seen] of [
      ['whole cycles', '1.5', samples],
      ['30 to 80 % only', '3', middleOfCycles(samples, measured)],
    ] as const) {
      const errors = cycleErrors(seen, measured);
      const covered = mean(errors.map(({ error, sigma }) => Number(Math.abs(error) <= 2 * sigma)));
      rows.push([
        `${name.replace('.csv.gz', '')}, ${part}: mean error`,
        target,
        points(mean(errors.map(({ error }) => Math.abs(error)))),
        `${(100 * covered).toFixed(0)} % within ±2σ`,
      ]);
    }
  }
  return rows;
}

async function vehicleRows(data: DataDir): Promise<string[][]> {
  const rows: string[][] = [];
  for (const [name, target] of [
    ['operation/car-a', '1.5'],
    ['operation/bus-a', '3'],
  ] as const) {
    const { samples } = await data.load(`${name}.csv.gz`);
    const middleMs = (samples[0].timeMs + samples[samples.length - 1].timeMs) / 2;
    const [first, second] = [true, false].map(
      (isFirst) =>
        run(
          VEHICLE_SPECS[name],
          samples.filter(({ timeMs }) => timeMs < middleMs === isFirst),
        ).estimator.state()?.soh ?? NaN,
    );
    const daily = new Map<number, number>();
    const state = run(
      VEHICLE_SPECS[name],
      samples,
      ({ soh, sohSigma }, { timeMs }) => sohSigma <= KNOWN_SIGMA && daily.set(Math.floor(timeMs / DAY_MS), soh),
    ).estimator.state();
    const moves = [...daily.values()].map((soh, day, all) => Math.abs(soh - all[day - 1])).slice(1);
    rows.push(
      [
        `${name}: two halves apart`,
        target,
        points(Math.abs(first - second)),
        `whole month: ${state?.capacityAh?.toFixed(0)} Ah ± ${points(state?.sohSigma ?? NaN)} points, ${state?.sohSource}`,
      ],
      [`${name}: mean day-to-day movement`, '0.5', points(mean(moves)), `largest ${points(Math.max(...moves))}`],
    );
  }
  return rows;
}

export async function scoreSoh(data: DataDir): Promise<void> {
  const rows = [
    ...(data.has('nasa') ? await nasaRows(data) : []),
    ...(data.has('operation') ? await vehicleRows(data) : []),
  ];
  printTable('SOH in points (the same for every method)', ['Case', 'Target', 'Measured', 'Note'], rows);
}
