import { feedbackOf, PACK, stepped } from '../../../test/support/phases.js';
import { Clean, cleanState } from './clean.js';

const CELLS_V = new Array(12).fill(3.8);

function cleaning(feedback) {
  const clean = new Clean(PACK, cleanState());
  return (timeS, sample) => clean.step({ timeMs: 1000 * timeS, ...sample }, feedbackOf(feedback));
}

test('charge is counted between two currents, and not across a gap', () => {
  const step = cleaning();
  step(0, { currentA: -10 });
  expect(step(36, { currentA: -30 }).reading).toMatchObject({
    isCounted: true,
    chargeMoved: expect.closeTo(-0.002, 9),
  });
  expect(step(7200, { currentA: -20 }).reading).toMatchObject({ afterGap: true, chargeMoved: expect.closeTo(0, 9) });
});

test('error codes are left out and counted, and the rest is summed up', () => {
  const cellVoltagesV = [3.7, 65.535, 3.9, null, ...new Array(8).fill(3.8), null];
  const { reading, implausible } = cleaning()(0, { cellVoltagesV, temperaturesC: [20, 255, 24], currentA: 6553.5 });
  expect(reading).toMatchObject({
    cellCount: 12,
    validCellCount: 10,
    lowestCell: 1,
    highestCell: 3,
    temperatureC: 22,
    currentA: NaN,
  });
  expect([reading.cellV, implausible.invalidCount]).toEqual([expect.closeTo(3.8, 9), 3]);
});

test("a lone cell's leap is withheld until it has lasted, or until a new pack is fitted", () => {
  for (const [hasNewPack, highestV] of [
    [false, 3.8],
    [true, 4.1],
  ]) {
    const step = cleaning({ hasNewPack });
    step(0, { cellVoltagesV: CELLS_V });
    const leapt = (index) => step(10 + 10 * index, { cellVoltagesV: CELLS_V.with(4, 4.1) }).reading.cellMaxV;
    expect(leapt(0)).toBe(highestV);
    expect(stepped(6, (index) => leapt(index + 1))).toBe(4.1);
  }
});

test('a current that flows and moves nothing is stale', () => {
  const step = cleaning();
  const areStale = [0, 60, 120, 180].map((timeS) => step(timeS, { currentA: -50, voltageV: 45 }).isStale);
  expect(areStale).toEqual([false, false, false, true]);
});

test("between sparse samples, the BMS's SOC gives the charge, on the capacity that is fed back", () => {
  const step = cleaning({ bmsCapacity: 0.8 });
  step(0, { currentA: -10, bmsSoc: 0.6, speedKph: 50 });
  const { reading } = step(120, { currentA: -80, bmsSoc: 0.58, speedKph: 60 });
  expect(reading).toMatchObject({ isSparse: true, chargeMoved: expect.closeTo(-0.016, 9) });
});
