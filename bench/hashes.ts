// Prints a hash of all that the estimator says of each log. A change that is meant to alter no result alters no row.
import { createHash } from 'node:crypto';
import { ESTIMATE_FIELDS } from '#estimator/report/estimates.js';
import { fitCellModel } from '#estimator/fitting/fit.js';
import type { Sample } from '#estimator/input/sample.js';
import { METHOD_NAMES, type PackSpec } from '#estimator/spec/spec.js';
import { DAY_MS, isoTime } from '#estimator/math/units.js';
import { FAULT_NAMES } from '#simulator/faults.js';
import { FEED_FAULT_NAMES, withFeedFaults } from '#simulator/feed-faults.js';
import { randomMake } from '#simulator/makes.js';
import type { PackDesign } from '#simulator/physical-pack.js';
import { Vehicle, type VehicleOptions } from '#simulator/vehicle.js';
import { LEAD_ACID, LFP, NCA } from './accuracy/soc.js';
import { LAB_SPECS } from './accuracy/soh-lab.js';
import { DMEGC } from './accuracy/types-lab.js';
import { DataDir, run, VEHICLE_SPECS } from './data.js';
import { printTable } from './table.js';

const SAMPLES_PER_STATE = 97;
const START_MS = Date.UTC(2025, 0, 1);
const VAN = { chemistry: 'NMC', capacityAh: 150, cellsInSeries: 36 } as const;
const DESIGNS: PackDesign[] = [
  VAN,
  { ...VAN, chemistry: 'LFP', cellsInSeries: 12 },
  { ...LEAD_ACID, chemistry: 'LEAD_ACID', cellsInSeries: 48 },
];
const FOLDERS = { cases: VEHICLE_SPECS['operation/car-a'], panasonic: NCA, a123: LFP, dmegc: DMEGC, ...LAB_SPECS };

function rowOf(name: string, runs: [PackSpec, Iterable<Sample>][]): string[] {
  const hash = createHash('sha256');
  const values = new Float64Array(ESTIMATE_FIELDS.length);
  for (const [spec, samples] of runs) {
    const { estimator, alerts } = run(spec, samples, (estimates, _sample, index, running) => {
      // NaN has many spellings in bits.
      ESTIMATE_FIELDS.forEach((field, at) => (values[at] = Number.isNaN(estimates[field]) ? NaN : estimates[field]));
      hash.update(values);
      if (index % SAMPLES_PER_STATE === 0) hash.update(JSON.stringify([running.state(), running.outlook()]));
    });
    hash.update(JSON.stringify([alerts, estimator.takeSessions(), estimator.state(), estimator.outlook()]));
  }
  return [name, hash.digest('hex').slice(0, 16)];
}

const driven = (design: PackDesign, options: Partial<VehicleOptions> = {}, days = 8): Sample[] => [
  ...new Vehicle({ design, seed: 1, startMs: START_MS, ...options }).samplesUntil(START_MS + days * DAY_MS),
];

function simulatedRows(design: PackDesign): string[][] {
  const fromMs = START_MS + 3 * DAY_MS;
  const withFault = FAULT_NAMES.map((name) => driven(design, { faults: [{ name, cell: 5, fromMs }] }));
  const renewed = driven(design, { soh: 0.8, faults: [{ name: 'new-pack', fromMs: START_MS + 12 * DAY_MS }] }, 18);
  const methods = METHOD_NAMES.filter((method) => method !== 'neuro-fuzzy' || design.chemistry === 'LEAD_ACID');
  const groups: Record<string, [PackSpec, Iterable<Sample>][]> = {
    faults: withFault.map((samples) => [design, samples]),
    'faults, extremes only': withFault.map((samples) => [design, withFeedFaults(samples, ['extremes-only'])]),
    'faults of the feed': FEED_FAULT_NAMES.map((name) => [design, withFeedFaults(driven(design), [name])]),
    methods: methods.map((method) => [{ ...design, method }, driven(design)]),
    replaced: [design, { ...design, replacedAt: [isoTime(fromMs)] }].map((spec) => [spec, renewed]),
    'wrong spec': [[{ ...design, chemistry: 'NIMH' }, driven(design)]],
  };
  return Object.entries(groups).map(([name, runs]) => rowOf(`simulated ${design.chemistry}: ${name}`, runs));
}

function learnedTypeRow(): string[] {
  const logs = [0, 1, 2, 3].map((seed) => ({
    name: `van-${seed}`,
    samples: driven(VAN, { seed, make: randomMake('NMC', 2), odometerKm: 40_000 * seed, soh: 1 - 0.03 * seed }),
  }));
  const worn = driven(VAN, { make: randomMake('NMC', 2), odometerKm: 30_000, soh: 0.75, ambientC: 34 });
  return rowOf('simulated NMC: a learned type', [[fitCellModel(logs, VAN).spec, worn]]);
}

const data = new DataDir(process.argv[2]);
const rows = [...DESIGNS.flatMap(simulatedRows), learnedTypeRow()];
for (const [name, spec] of Object.entries(VEHICLE_SPECS))
  if (data.has(`${name}.csv.gz`)) rows.push(rowOf(name, [[spec, (await data.load(`${name}.csv.gz`)).samples]]));
for (const [folder, spec] of Object.entries(FOLDERS)) {
  if (!data.has(folder)) continue;
  const logs = await data.loadAll(folder);
  const specs = spec === NCA || spec === LFP ? [spec, fitCellModel(logs, spec).spec] : [spec];
  rows.push(
    rowOf(
      folder,
      specs.flatMap((each) => logs.map(({ samples }): [PackSpec, Sample[]] => [each, samples])),
    ),
  );
}
printTable('Hashes of the results', ['Logs', 'Hash'], rows);
