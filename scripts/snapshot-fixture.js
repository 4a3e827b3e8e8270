// Writes this version's snapshot of the van that every version's fixture holds. It never overwrites one.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PackEstimator } from '#estimator/index.js';
import { DAY_MS } from '#estimator/math/units.js';
import { Vehicle } from '#simulator/vehicle.js';

const [folder] = process.argv.slice(2);
if (!folder) throw new Error('Name a new folder under test/fixtures.');

const design = { chemistry: 'NMC', capacityAh: 150, cellsInSeries: 12 };
const startMs = Date.UTC(2025, 4, 30);
const faults = [{ name: 'high-resistance', cell: 5, fromMs: startMs }];
const estimator = new PackEstimator(design);
for (const sample of new Vehicle({ design, seed: 1, startMs, soh: 0.8, faults }).samplesUntil(startMs + 14 * DAY_MS))
  estimator.step(sample);

mkdirSync(folder, { recursive: true });
writeFileSync(join(folder, 'estimator.snapshot'), estimator.save(), { flag: 'wx' });
const { soh, sohSource, rangeKm } = estimator.state();
console.log('Its row in test/commands/stored-formats.test.ts:', { soh, sohSource, rangeKm });
