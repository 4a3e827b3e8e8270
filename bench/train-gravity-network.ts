import { writeFile } from 'node:fs/promises';
import { gravityExamples } from '#estimator/fitting/gravity-fit.js';
import {
  estimateGravity,
  trainGravityNetwork,
  type GravityExample,
} from '#estimator/learn/lead-acid/gravity-network.js';
import { mean } from '#estimator/math/statistics.js';
import { DAY_MS } from '#estimator/math/units.js';
import { Random } from '#simulator/random.js';
import { Vehicle } from '#simulator/vehicle.js';

const DESIGN = { chemistry: 'LEAD_ACID', capacityAh: 40, cellsInSeries: 6, cellsPerReading: 6 } as const;
const START_MS = Date.UTC(2026, 0, 1);

function examplesOf(seed: number): GravityExample[] {
  const random = new Random(seed);
  const vehicle = new Vehicle({
    design: DESIGN,
    seed,
    startMs: START_MS,
    intervalS: 60,
    parkedIntervalS: () => 600,
    soh: random.between(0.7, 1),
    ambientC: random.between(0, 40),
  });
  const samples = Array.from(vehicle.samplesUntil(START_MS + 5 * DAY_MS), (sample) => ({
    ...sample,
    specificGravity: vehicle.specificGravity,
  }));
  return gravityExamples([{ name: String(seed), samples }], DESIGN);
}

const seeds = (from: number, count: number): number[] => Array.from({ length: count }, (_, index) => from + index);
const weights = trainGravityNetwork(seeds(0, 100).flatMap(examplesOf), 150_000);
const unseen = seeds(100, 15).flatMap(examplesOf);
const centre = mean(unseen.map(({ specificGravity }) => specificGravity));
const unexplained = mean(unseen.map((example) => (estimateGravity(weights, example) - example.specificGravity) ** 2));
console.log(
  `R² on 15 simulated batteries that it was not trained on: ${(1 - unexplained / mean(unseen.map(({ specificGravity }) => (specificGravity - centre) ** 2))).toFixed(4)}`,
);
await writeFile(
  'libs/estimator/lead-acid/stock-weights.ts',
  `/** Written by \`npm run train:gravity\`, from the simulator's lead-acid model. */\nexport const STOCK_GRAVITY_WEIGHTS = ${JSON.stringify(weights)};\n`,
);
