import { PhysicalPack } from '#simulator/physical-pack.js';
import { Random } from '#simulator/random.js';
import { fitCellModel, PackEstimator } from '../index.js';

const CELL = { chemistry: 'NMC', capacityAh: 3, cellsInSeries: 1 };

/** Runs a simulated cell until it is empty or full. */
function labLog(name, startSoc, celsius, stepS, rateAt) {
  const pack = new PhysicalPack(CELL, new Random(1), startSoc, 0.95);
  pack.temperatureC = celsius;
  const log = { name, samples: [], trueSoc: [] };
  for (let step = 0, previousC = 0; step < 5 || (pack.meanSoc > 0 && pack.meanSoc <= 1); step++) {
    const cRate = step === 0 ? 0 : rateAt(step);
    pack.advance((cRate + previousC) / 2, step === 0 ? 0 : stepS, celsius, (previousC = cRate));
    log.samples.push({
      timeMs: 1000 * stepS * step,
      currentA: 3 * cRate,
      voltageV: pack.voltageV,
      temperaturesC: [pack.temperatureC],
    });
    log.trueSoc.push(pack.meanSoc);
  }
  return log;
}

function driveLog(name, startSoc, celsius, seed) {
  const random = new Random(seed);
  let cRate = -1;
  return labLog(name, startSoc, celsius, 2, (step) => (step % 8 === 0 ? (cRate = random.between(-1.5, 0.4)) : cRate));
}

const logs = [
  labLog('slow discharge', 1, 25, 60, () => -0.05),
  labLog('slow charge', 0, 25, 60, () => 0.05),
  driveLog('warm', 1, 25, 1),
  driveLog('cold', 1, 0, 2),
  driveLog('from the middle', 0.62, 25, 3),
];
let result;
beforeAll(() => (result = fitCellModel(logs, CELL)));

test('the fit finds the capacity, where each log starts, and what the logs left out', () => {
  expect(result.capacityAh / 3).toBeCloseTo(new PhysicalPack(CELL, new Random(1), 1, 0.95).soh, 2);
  expect(Object.fromEntries(result.logs.map(({ name, startSoc }) => [name, startSoc]))).toEqual({
    'slow discharge': 1,
    'slow charge': 0,
    warm: 1,
    cold: 1,
    'from the middle': expect.closeTo(0.62, 1.7),
  });
  expect(result.rmsErrorV).toBeLessThan(0.006);
  expect(result.gaps).toContainEqual(expect.stringMatching(/^Nothing under 0 °C/));
});

test('the order of the logs does not matter', () =>
  expect(fitCellModel(logs.toReversed(), CELL).spec).toEqual(result.spec));

test('the fitted cell tracks an unseen drive in a pack of another size', () => {
  const { samples, trueSoc } = driveLog('unseen', 0.8, 12, 9);
  const estimator = new PackEstimator({ ...result.spec, capacityAh: 150, cellsInSeries: 96 });
  const errors = samples.map((sample, index) =>
    Math.abs(
      estimator.step({ ...sample, currentA: 50 * sample.currentA, voltageV: 96 * sample.voltageV }).soc -
        trueSoc[index],
    ),
  );
  expect(Math.max(...errors.slice(300))).toBeLessThan(0.015);
});

test('a log without current and voltage is refused by name', () => {
  expect(() => fitCellModel([{ name: 'empty.csv', samples: [{ timeMs: 0, voltageV: 4 }] }], CELL)).toThrow(
    /^empty.csv: a fit needs/,
  );
});
