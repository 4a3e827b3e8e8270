import { fitCellModel } from '#estimator/index.js';
import { mean } from '#estimator/math/statistics.js';
import { cycleErrors, LAB_SPECS, measuredCapacities, middleOfCycles } from '../../bench/accuracy/soh-lab.js';
import { cyclesLeft, socErrorsOfOtherCell, whileCharging } from '../../bench/accuracy/types-lab.js';
import { DataDir } from '../../bench/data.js';

const data = new DataDir(globalThis.DATA_DIR);

test.each([
  ['calce', 'cs2-36', 'cs2-35', whileCharging, 0.02],
  ['nasa', 'b0006', 'b0005', middleOfCycles, 0.03],
])('%s: with the model of %s, parts of cycles measure %s', async (folder, teacher, pupil, partOf, target) => {
  const { spec } = fitCellModel([await data.load(`${folder}/${teacher}.csv.gz`)], LAB_SPECS[folder]);
  const { name, samples } = await data.load(`${folder}/${pupil}.csv.gz`);
  const measured = await measuredCapacities(data, name);
  const errors = cycleErrors(spec, partOf(samples, measured), measured);
  expect(mean(errors.map(({ error }) => Math.abs(error)))).toBeLessThan(target);
  expect(mean(errors.map(({ error, sigma }) => Number(Math.abs(error) < 2 * sigma)))).toBeGreaterThan(0.9);
  const [truth, earliest, , latest] = cyclesLeft(spec, samples, measured);
  expect([earliest, truth]).toEqual([expect.below(truth), expect.below(latest)]);
});

test("random loads without a counter teach another cell's SOC", async () => {
  const [, learned] = socErrorsOfOtherCell(await data.loadAll('dmegc'), 'cell1');
  expect(learned.error).toBeLessThan(0.015);
});
