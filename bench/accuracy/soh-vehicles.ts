import { mean } from '#estimator/math/statistics.js';
import type { PackState } from '#estimator/report/pack-state.js';
import type { Sample } from '#estimator/input/sample.js';
import type { PackSpec } from '#estimator/spec/spec.js';
import { DAY_MS } from '#estimator/math/units.js';
import { run, VEHICLE_SPECS, type DataDir } from '../data.js';
import { points, printTable } from '../table.js';
import { thinned, withoutBms } from './feeds.js';
import { capacityByFormulaAh } from './formula.js';

/** A figure counts as known from this sigma down. */
const KNOWN_SIGMA = 0.06;

export function finalState(spec: PackSpec, samples: readonly Sample[]): PackState {
  const state = run(spec, samples).estimator.state();
  if (!state) throw new Error('The log has no samples.');
  return state;
}

export function halvesOf(samples: readonly Sample[]): Sample[][] {
  const middleMs = (samples[0].timeMs + samples[samples.length - 1].timeMs) / 2;
  return [true, false].map((isFirst) => samples.filter(({ timeMs }) => timeMs < middleMs === isFirst));
}

export function dailyMoves(spec: PackSpec, samples: readonly Sample[]): number[] {
  const daily = new Map<number, number>();
  run(spec, samples, ({ soh, sohSigma }, { timeMs }) => {
    if (sohSigma <= KNOWN_SIGMA || daily.size > 0) daily.set(Math.floor(timeMs / DAY_MS), soh);
  });
  return [...daily.values()].map((soh, day, all) => Math.abs(soh - all[day - 1])).slice(1);
}

function capacityRow(name: string, spec: PackSpec, samples: readonly Sample[], formulaAh: number): string[] {
  const { capacityAh, sohSigma, sohSource } = finalState(spec, samples);
  const formula = Number.isNaN(formulaAh) ? '–' : `${formulaAh.toFixed(0)} Ah`;
  return [name, formula, `${capacityAh?.toFixed(0)} Ah`, `± ${points(sohSigma ?? NaN)}, ${sohSource}`];
}

export async function scoreSohOfVehicles(data: DataDir): Promise<void> {
  if (!data.has('operation')) return;
  const rows: string[][] = [];
  for (const name of ['operation/car-a', 'operation/bus-a'] as const) {
    const [spec, { samples }] = [VEHICLE_SPECS[name], await data.load(`${name}.csv.gz`)];
    const halves = halvesOf(samples);
    const apart = (sohOf: (half: Sample[]) => number): string => points(Math.abs(sohOf(halves[0]) - sohOf(halves[1])));
    const moves = dailyMoves(spec, samples);
    rows.push(
      ...[10, 120, 600].map((intervalS) => {
        const feed = thinned(samples, intervalS - 5);
        return capacityRow(`${name}, one row in ${intervalS} s`, spec, feed, capacityByFormulaAh(feed));
      }),
      capacityRow(`${name}, no BMS's SOC`, spec, withoutBms(samples), NaN),
      [
        `${name}: two halves apart, in points`,
        apart((half) => capacityByFormulaAh(half) / spec.capacityAh),
        apart((half) => finalState(spec, half).soh ?? NaN),
        '',
      ],
      [`${name}: mean day-to-day movement`, '–', points(mean(moves)), `largest ${points(Math.max(...moves))}`],
    );
  }
  printTable('Capacity of real vehicles', ['Case', 'Formula', 'Packwatch', 'Note'], rows);
}
