import { DAY_MS } from '#estimator/math/units.js';
import { PhysicalPack } from '#simulator/physical-pack.js';
import { Random } from '#simulator/random.js';
import { Vehicle } from '#simulator/vehicle.js';
import { CHEMISTRIES } from './model/chemistries/index.js';
import { stockModel } from './model/stock-model.js';
import { gravityExamples } from './fitting/gravity-fit.js';
import { stepResistance } from './fitting/polarization-fit.js';
import { fitDatasheetModel, PackEstimator } from './index.js';
import { fuzzySoc } from './learn/lead-acid/fuzzy-soc.js';
import { estimateGravity, trainGravityNetwork } from './learn/lead-acid/gravity-network.js';
import { expectedLife } from './learn/lead-acid/life.js';
import { STOCK_GRAVITY_WEIGHTS } from './learn/lead-acid/stock-weights.js';
import { evenSteps, interpolate } from './math/interpolate.js';
import { mean } from './math/statistics.js';
import { sohByCycleTable } from './learn/capacity/cycle-table.js';

const withCurve = (chemistry, ocvV, rest = {}) => {
  const soc = evenSteps(0, 1, 101);
  return { ...stockModel(CHEMISTRIES[chemistry]), source: 'datasheet', ocv: { soc, volts: soc.map(ocvV) }, ...rest };
};

describe('polarization (Cheng et al.)', () => {
  const ocvV = (s) => -2.3 * s ** 4 + 6.66 * s ** 3 - 6.75 * s ** 2 + 2.98 * s + 2.86;

  test('told 50 % when empty, it converges within 2,000 s of a 10 A charge, by at most a point a sample', () => {
    const polarization = {
      resistanceOhmAh: 0.007778 * 40,
      riseSoc: 1800 / 3600 / 40,
      alphaV: 0.02 + 0.02 * Math.log(40),
      betaV: 0.02,
      gammaV: 0.018,
    };
    const estimator = new PackEstimator({
      chemistry: 'LFP',
      capacityAh: 40,
      cellsInSeries: 1,
      method: 'polarization',
      cellModel: withCurve('LFP', ocvV, { polarization }),
    });
    // The paper's cell, from its equations in amperes and seconds.
    let polarizationV = 0;
    const errors = Array.from({ length: 1001 }, (_, step) => {
      const soc = (10 * 2 * step) / 3600 / 40;
      if (step > 0)
        polarizationV += (1 - Math.exp(-20 / 1800)) * (0.02 + 0.02 * Math.log(10) + 0.018 * soc - polarizationV);
      return (
        estimator.step({ timeMs: 2000 * step, currentA: 10, voltageV: ocvV(soc) + polarizationV + 0.07778 }).soc - soc
      );
    });
    expect(errors[0]).toBeCloseTo(0.49);
    expect(Math.max(...errors.slice(1).map((error, before) => Math.abs(error - errors[before])))).toBeLessThan(0.0101);
    expect(Math.abs(errors[1000])).toBeLessThan(0.005);
  });

  test('the step of 0.14 V at 18 A gives 7.778 mΩ', () =>
    expect(stepResistance([{ stepV: 3.47 - 3.33, stepCurrent: 18 }])).toBeCloseTo(0.007778, 6));

  test('the cycle table reaches 80 % at the rated cycle life', () => expect(sohByCycleTable(1000, 1000)).toBe(0.8));

  test('the generic model passes through its data-sheet points', () => {
    const { ocv } = fitDatasheetModel(
      { capacityAh: 40, fullV: 3.45, exponentialV: 3.3, exponentialAh: 2, nominalV: 3.15, nominalAh: 36 },
      { chemistry: 'LFP' },
    );
    expect([1, 0.95, 0.1].map((soc) => interpolate(ocv.soc, ocv.volts, soc))).toEqual([
      expect.closeTo(3.45, 4),
      expect.closeTo(3.3, 1),
      expect.closeTo(3.15, 4),
    ]);
  });
});

test('coulomb (Zhu et al.): 80 minutes at 0.2C from 51.2 % err by under 1.1 points, and by under 0.6 after the rest', () => {
  const pack = new PhysicalPack({ chemistry: 'NMC', capacityAh: 3.2, cellsInSeries: 3 }, new Random(1), 0.512, 1);
  const cellModel = withCurve('NMC', pack.cell.potentialV);
  const estimator = new PackEstimator({
    chemistry: 'NMC',
    capacityAh: 3.2,
    cellsInSeries: 3,
    method: 'coulomb',
    cellModel,
  });
  let timeMs = 0;
  const errorAfter = (minutes, cRate) => {
    for (let step = 0; step < 6 * minutes; step++) {
      pack.advance(cRate, 10, 25);
      estimator.step({ timeMs: (timeMs += 10_000), currentA: 1.03 * 3.2 * cRate, voltageV: pack.voltageV });
    }
    return Math.abs(estimator.state().soc - pack.meanSoc);
  };
  errorAfter(1, 0);
  const [counted, early, rested] = [errorAfter(80, 0.2), errorAfter(5, 0), errorAfter(40, 0)];
  expect([counted, early, rested]).toEqual([expect.below(0.011), expect.closeTo(counted, 3), expect.below(0.006)]);
});

describe('neuro-fuzzy (Kumar et al.)', () => {
  const design = { chemistry: 'LEAD_ACID', capacityAh: 40, cellsInSeries: 6, cellsPerReading: 6 };
  const logOf = (seed, days) => {
    const vehicle = new Vehicle({ design, seed, startMs: 1.7e12, intervalS: 60, ambientC: 22 });
    return {
      name: 'log',
      samples: Array.from(vehicle.samplesUntil(1.7e12 + days * DAY_MS), (sample) => ({
        ...sample,
        specificGravity: vehicle.specificGravity,
      })),
    };
  };
  const rSquared = (weights, examples) => {
    const centre = mean(examples.map(({ specificGravity }) => specificGravity));
    return (
      1 -
      mean(examples.map((example) => (estimateGravity(weights, example) - example.specificGravity) ** 2)) /
        mean(examples.map(({ specificGravity }) => (specificGravity - centre) ** 2))
    );
  };

  test('the stock network suits a battery it never saw, and one retrained on that battery reaches R² = 0.995', () => {
    const examples = gravityExamples([logOf(777, 1)], design);
    expect(rSquared(STOCK_GRAVITY_WEIGHTS, examples)).toBeGreaterThan(0.95);
    expect(rSquared(trainGravityNetwork(examples), examples)).toBeGreaterThan(0.995);
  });

  test('with a measured gravity at room temperature, the rules are over 97 % accurate', () => {
    expect(mean(evenSteps(0, 1, 101).map((soc) => Math.abs(fuzzySoc(1.1 + 0.18 * soc, 22) - soc)))).toBeLessThan(0.03);
  });

  test('the rules give the published table at the peaks of their sets', () => {
    const table = [-30, -15, 0, 22, 55].map((celsius) =>
      [1.1, 1.135, 1.155, 1.19, 1.225, 1.245, 1.28].map((gravity) => 'FUHOX'[4 * fuzzySoc(gravity, celsius)]).join(''),
    );
    expect(table).toEqual(['FFFFFUU', 'FFFUUHO', 'FFFHOOO', 'FUUHOOX', 'UUUHOXX']);
  });

  test('a measured gravity replaces the estimate', () => {
    const estimates = new PackEstimator({ ...design, method: 'neuro-fuzzy' }).step({
      timeMs: 0,
      currentA: 0,
      voltageV: 12.8,
      specificGravity: 1.19,
    });
    expect([estimates.specificGravity, estimates.soc]).toEqual([1.19, 0.5]);
  });

  test('expected life follows the published regression', () => {
    expect(expectedLife({ dischargedAh: 1000, gravityPerH: 1, ocvVPerH: 1, resistanceMohmPerH: 1 })).toBeCloseTo(
      1 - (1.0043 + 8.8 + 3.8925 + 0.2444 - 0.0863) / 100,
      8,
    );
  });
});
