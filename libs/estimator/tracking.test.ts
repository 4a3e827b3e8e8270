import { DAY_MS } from '#estimator/math/units.js';
import { Vehicle } from '#simulator/vehicle.js';
import { after, drive, parked, START_MS, VAN } from '../../test/support/stories.js';
import { forecastSoh, NotKnownError, PackEstimator } from './index.js';
import { mean } from './math/statistics.js';

function follow(design, { days = 8, change = (sample) => sample, ...options } = {}) {
  const vehicle = new Vehicle({ design, seed: 5, startMs: START_MS, ...options });
  const estimator = new PackEstimator(design);
  const errors = [];
  for (const original of vehicle.samplesUntil(START_MS + days * DAY_MS)) {
    const sample = change({ ...original, bmsSoc: undefined });
    if (!sample) continue;
    const { soc, socSigma } = estimator.step(sample);
    if (sample.timeMs > START_MS + DAY_MS) errors.push({ size: Math.abs(soc - vehicle.soc), sigma: socSigma });
  }
  return {
    vehicle,
    estimator,
    meanError: mean(errors.map(({ size }) => size)),
    covered: mean(errors.map(({ size, sigma }) => Number(size <= 2 * sigma))),
  };
}

test.each([
  ['as it is', undefined],
  ['with an offset on the current', (sample) => ({ ...sample, currentA: sample.currentA + 1.5 })],
  ['with every charge unseen', (sample) => (sample.currentA > 0 && sample.speedKph === 0 ? null : sample)],
  [
    'with the extreme cells only',
    ({ cellVoltagesV, ...sample }) => ({
      ...sample,
      cellMinV: Math.min(...cellVoltagesV),
      cellMaxV: Math.max(...cellVoltagesV),
    }),
  ],
  [
    'with error codes',
    (sample) =>
      sample.timeMs % 90_000 === 0
        ? { ...sample, voltageV: 0, cellVoltagesV: sample.cellVoltagesV.map(() => 65535), temperaturesC: [-40] }
        : sample,
  ],
])('SOC follows a simulated van %s, within its sigma', (_name, change) => {
  const { meanError, covered } = follow(VAN, { change });
  expect(meanError).toBeLessThan(0.03);
  expect(covered).toBeGreaterThan(0.88);
});

test.each([
  ['NMC', 0.72],
  ['NMC', 0.98],
  ['LFP', 0.8],
])('the capacity of %s at %f is found without the BMS', (chemistry, soh) => {
  const { vehicle, estimator } = follow({ ...VAN, chemistry }, { soh, days: 14 });
  const state = estimator.state();
  // Nothing shows where this vehicle is empty, so it is no measurement.
  expect(state.sohSource).toBe('VOLTAGE_CURVE');
  expect(Math.abs(state.soh - vehicle.soh)).toBeLessThan(Math.min(0.06, 2 * state.sohSigma));
  const { earliest, expected, latest } = forecastSoh(estimator.outlook().fade, 0.6);
  expect(Date.parse(expected)).toBeGreaterThan(Date.parse(earliest));
  expect(Date.parse(expected)).toBeLessThan(latest ? Date.parse(latest) : Infinity);
});

test('resistance that has grown shows in its own SOH', () => {
  const vehicle = new Vehicle({ design: VAN, seed: 1, startMs: START_MS, ambientC: 22 });
  const estimator = after(VAN, vehicle.samplesUntil(START_MS + 6 * DAY_MS));
  const before = estimator.state().sohResistance;
  vehicle.pack.resistance.forEach((value, index, all) => (all[index] = 1.5 * value));
  for (const sample of vehicle.samplesUntil(START_MS + 30 * DAY_MS)) estimator.step(sample);
  expect([before, estimator.state().sohResistance]).toEqual([expect.above(0.9), expect.below(0.7)]);
});

test('no current is counted across a gap', () => {
  const loaded = (timeMs) => parked(timeMs, 1, () => ({ currentA: -100 }));
  expect(after(VAN, [...loaded(0), ...loaded(36_000), ...loaded(DAY_MS)]).usage().dischargedAh).toBeCloseTo(1);
});

test('a current that is sent only when it changes is held', () => {
  expect(
    after(
      VAN,
      parked(0, 37, (index) => ({ currentA: index === 0 ? -100 : undefined })),
    ).usage().dischargedAh,
  ).toBeCloseTo(10);
});

test('operating states are told apart', () => {
  const statesOf = (spec, steps) =>
    steps.map(
      (_, count) =>
        after(
          spec,
          steps.slice(0, count + 1).map((step, index) => ({ timeMs: 1000 * index, ...step })),
        ).state().operatingState,
    );
  expect(
    statesOf(VAN, [
      { currentA: 0 },
      { currentA: 30 },
      { currentA: -30 },
      { currentA: 30 },
      { currentA: 30, speedKph: 0 },
    ]),
  ).toEqual(['REST', 'CHARGE', 'DISCHARGE', 'REGENERATION', 'CHARGE']);
  expect(
    statesOf({ chemistry: 'LEAD_ACID', capacityAh: 40, cellsInSeries: 6 }, [{ currentA: -300 }, { currentA: -5 }]),
  ).toEqual(['CRANKING', 'DISCHARGE']);
});

describe('limits and advice', () => {
  const stateAt = (change, spec = VAN) =>
    after(
      spec,
      parked(0, 10, () => change),
    ).state();
  const cells = (volts, odd = volts) => ({ cellVoltagesV: [odd, ...new Array(11).fill(volts)] });

  test.each([
    [{}, 'discharge', 'RATING', 450],
    [{ temperaturesC: [40] }, 'charge', 'TEMPERATURE', 112.5],
    [{ temperaturesC: [-1] }, 'regeneration', 'TEMPERATURE', 0],
    [{ temperaturesC: [-21] }, 'discharge', 'TEMPERATURE', 0],
    [cells(4.18), 'regeneration', 'SOC', expect.closeTo(10, -1.5)],
    [{ temperaturesC: [130] }, 'discharge', 'FAULT', 0],
  ])('%j limits %s by %s', (change, flow, limitedBy, currentA) =>
    expect(stateAt(change).powerLimits[1][flow]).toMatchObject({ limitedBy, currentA }),
  );

  test('a voltage limit allows less the longer the pulse', () => {
    const limits = stateAt({}, { ...VAN, limits: { cellMinV: 3.8 } }).powerLimits.map(({ discharge }) => discharge);
    expect(limits.map(({ limitedBy }) => limitedBy)).toEqual(['CELL_VOLTAGE', 'CELL_VOLTAGE', 'CELL_VOLTAGE']);
    expect([limits[0].currentA, limits[1].currentA]).toEqual([
      expect.above(limits[1].currentA),
      expect.above(limits[2].currentA),
    ]);
  });

  test('no limit grows with the length of the pulse, at any moment of a day', () => {
    const estimator = new PackEstimator({ ...VAN, limits: { cellMaxV: 4.1, cellMinV: 3.6 } });
    const rises = drive().flatMap((sample) => {
      estimator.step(sample);
      const limits = estimator.state().powerLimits;
      return ['charge', 'regeneration', 'discharge'].flatMap((flow) =>
        ['currentA', 'powerKw']
          .filter((size) => limits.some((each, at) => each[flow][size] > limits[at - 1]?.[flow][size]))
          .map((size) => `${flow} ${size}`),
      );
    });
    expect([...new Set(rises)]).toEqual([]);
  });

  test("a lead-acid cart has a cart's range", () => {
    const design = { chemistry: 'LEAD_ACID', capacityAh: 120, cellsInSeries: 48, cellsPerReading: 6 };
    const { rangeKm, soc } = after(design, drive({ design, days: 6 })).state();
    expect(rangeKm / soc).toBeGreaterThan(50);
    expect(rangeKm / soc).toBeLessThan(130);
  });

  test('the weakest cell bounds the energy', () => {
    const [even, uneven] = [stateAt(cells(3.9)), stateAt(cells(3.9, 3.8))];
    expect(uneven.cells[1].soc - uneven.cells[0].soc).toBeCloseTo(0.1, 1);
    expect(uneven.energyKwh).toBeLessThan(0.9 * even.energyKwh);
  });

  test('balancing names the cells, the charge and the time', () => {
    expect(stateAt(cells(3.9, 3.915)).balancing.needed).toBe(false);
    expect(stateAt({ ...cells(3.9, 3.93), currentA: 20, speedKph: 0 }).balancing.needed).toBe(false);
    const {
      cells: [bled, ...others],
    } = stateAt(cells(3.9, 3.93)).balancing;
    expect([bled, others]).toEqual([
      { cell: 1, chargeAh: expect.closeTo(-4.5, 0), durationH: expect.closeTo(-bled.chargeAh / (3.7 / 27)) },
      [],
    ]);
    expect(stateAt(cells(3.9, 3.87), { ...VAN, limits: { activeBalancerA: 2 } }).balancing).toMatchObject({
      mode: 'ACTIVE',
      cells: [{ cell: 1, chargeAh: expect.closeTo(4.5, 0) }],
    });
  });

  test('thermal advice goes by the core, which runs warmer under load', () => {
    expect([-3, 20, 40, 130].map((celsius) => stateAt({ temperaturesC: [celsius] }).thermalAction)).toEqual([
      'HEAT',
      'NONE',
      'COOL',
      'EMERGENCY',
    ]);
    expect(stateAt({ currentA: -400, ...cells(3.6) }).coreTemperatureC).toBeGreaterThan(22);
  });
});

describe('the range check', () => {
  test('says so instead of guessing a consumption', () => {
    const estimator = after(VAN, parked(0, 3));
    expect(() => estimator.rangeCheck({ distanceKm: 10 })).toThrow(NotKnownError);
    const { availableKwh } = estimator.rangeCheck({ distanceKm: 0, consumptionKwhPerKm: 1 });
    expect(estimator.rangeCheck({ distanceKm: availableKwh, consumptionKwhPerKm: 1 })).toMatchObject({
      feasible: true,
      probability: 0.5,
      arrivalSoc: expect.closeTo(0.05, 2),
    });
  });

  test('learns consumption, and that speed costs', () => {
    const estimator = after(VAN, drive({ days: 6 }));
    const { dischargedKwh, distanceKm } = estimator.usage();
    const kwhPerKm = (meanSpeedKph) => estimator.rangeCheck({ distanceKm: 100, meanSpeedKph }).consumptionKwhPerKm;
    expect(kwhPerKm() / (dischargedKwh / distanceKm)).toBeCloseTo(1, 0.5);
    expect(kwhPerKm(100)).toBeGreaterThan(1.15 * kwhPerKm(45));
    expect(estimator.rangeCheck({ distanceKm: 2000 })).toMatchObject({
      feasible: false,
      feasibleWhenFull: false,
      arrivalSoc: 0,
      probability: expect.closeTo(0),
    });
  });
});
