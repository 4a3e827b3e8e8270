import type { Outlook } from '#estimator/report/outlook.js';
import { mean, median, sum, Z_90 } from '#estimator/math/statistics.js';
import { need } from '#estimator/report/range-check.js';
import type { Sample } from '#estimator/input/sample.js';
import type { PackSpec } from '#estimator/spec/spec.js';
import { run, VEHICLE_SPECS, type DataDir } from '../data.js';
import { printTable } from '../table.js';

const LEG_KM = 50;
const BASELINE_LEGS = 10;
const LONGEST_STEP_S = 60;

interface Leg {
  /** What was known when the leg began. */
  outlook: Outlook;
  distanceKm: number;
  energyKwh: number;
  durationS: number;
  celsiusSeconds: number;
}

/** Cut from the raw log, apart from the estimator's own bookkeeping. Charging, parking and gaps are left out. */
function legsOf(spec: PackSpec, samples: Sample[]): Leg[] {
  const legs: Leg[] = [];
  let leg: Leg | null = null;
  run(spec, samples, ({ temperatureMinC, temperatureMaxC }, sample, index, estimator) => {
    leg ??= { outlook: estimator.outlook(), distanceKm: 0, energyKwh: 0, durationS: 0, celsiusSeconds: 0 };
    const before = samples[Math.max(0, index - 1)];
    const durationS = (sample.timeMs - before.timeMs) / 1000;
    if (durationS > LONGEST_STEP_S || ((sample.currentA ?? 0) >= 0 && sample.speedKph === 0)) return;
    leg.distanceKm += (sample.odometerKm ?? 0) - (before.odometerKm ?? 0);
    leg.energyKwh -= ((sample.currentA ?? 0) * (sample.voltageV ?? 0) * durationS) / 3.6e6;
    leg.durationS += durationS;
    leg.celsiusSeconds += ((temperatureMinC + temperatureMaxC) / 2 || temperatureMaxC || 20) * durationS;
    if (leg.distanceKm < LEG_KM) return;
    legs.push(leg);
    leg = null;
  });
  return legs;
}

export async function scoreRange(data: DataDir): Promise<void> {
  if (!data.has('operation') || !data.has('cars')) return;
  const rows: string[][] = [];
  for (const name of ['operation/car-a', 'operation/bus-a', 'cars/car2', 'cars/car4'] as const) {
    const legs = legsOf(VEHICLE_SPECS[name], (await data.load(`${name}.csv.gz`)).samples);
    const scored = legs.flatMap((leg, index) => {
      const basis = leg.outlook.range;
      if (index < BASELINE_LEGS || !basis?.consumption) return [];
      const earlier = legs.slice(index - BASELINE_LEGS, index);
      const actual = leg.energyKwh / leg.distanceKm;
      const given = need([basis], {
        distanceKm: leg.distanceKm,
        temperatureC: leg.celsiusSeconds / leg.durationS,
        meanSpeedKph: (3600 * leg.distanceKm) / leg.durationS,
      });
      const blind = need([basis], { distanceKm: leg.distanceKm });
      return [
        {
          actual,
          given,
          blind,
          baseline: sum(earlier.map(({ energyKwh }) => energyKwh)) / sum(earlier.map(({ distanceKm }) => distanceKm)),
        },
      ];
    });
    const error = (predict: (leg: (typeof scored)[number]) => number): string =>
      `${(100 * median(scored.map((leg) => Math.abs(predict(leg) / leg.actual - 1)))).toFixed(1)} %`;
    const under = (which: 'given' | 'blind'): string =>
      `${(100 * mean(scored.map((leg) => Number(leg.actual <= leg[which].kwhPerKm + Z_90 * leg[which].sigma)))).toFixed(0)} %`;
    rows.push([
      name,
      String(scored.length),
      error(({ baseline }) => baseline),
      error(({ given }) => given.kwhPerKm),
      under('given'),
      error(({ blind }) => blind.kwhPerKm),
      under('blind'),
    ]);
  }
  printTable(
    "Range: median error of a 50 km leg's energy (the same for every method)",
    [
      'Vehicle',
      'Legs',
      'Mean of last 500 km',
      'Given temperature and speed',
      'Under its 90th percentile',
      'Given neither',
      'Under its 90th percentile',
    ],
    rows,
  );
}
