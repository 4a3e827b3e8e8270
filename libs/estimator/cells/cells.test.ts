import { electricalOf, PACK, readingAt, stepped } from '../../../test/support/phases.js';
import { Cells, cellsState } from './cells.js';
import { offsetOf, pastPointOf } from './offset-history.js';

const withCell = (index, volts, othersV) => new Array(12).fill(othersV).with(index, volts);

function withWeakCell() {
  const cells = new Cells(PACK, cellsState());
  stepped(40, (index) => {
    const cRate = -(index % 2);
    const cellsV = withCell(4, 3.77 + 0.16 * cRate, 3.77 + 0.1 * cRate);
    cells.step(readingAt(index, { cRate, cellsV }), electricalOf());
  });
  return cells;
}

test('a cell that sags further with each step of the current has that much more resistance', () => {
  const { excess, worstIndex } = withWeakCell().output.resistance;
  expect([worstIndex, excess[4], excess[0]]).toEqual([4, expect.closeTo(0.6, 3), expect.closeTo(0, 3)]);
});

test("a cell's resting voltage gives its charge against the others', as news once a block", () => {
  const cells = new Cells(PACK, cellsState());
  const reading = (index) => readingAt(index, { cellsV: withCell(7, PACK.circuit.ocvV(0.75), PACK.circuit.ocvV(0.8)) });
  const news = [0, 1, 2, 3, 4].map((index) => cells.step(reading(index), electricalOf({ soc: 0.8 })).isNew.offsets);
  expect(news).toEqual([false, false, false, true, false]);
  expect(cells.output.offsets).toMatchObject({
    lowestOffset: expect.closeTo(-0.05, 4),
    highestOffset: expect.closeTo(0, 4),
  });
});

test.each([
  ['with time has a leak', (day) => -0.01 * Math.max(0, day - 4), { cause: 'leak', size: expect.closeTo(0.01, 2.5) }],
  [
    'with depth has lost capacity',
    (day, soc) => (day > 4 ? -0.25 * (1 - soc) : 0),
    { cause: 'capacity', size: expect.closeTo(0.2, 1.5) },
  ],
])('a cell that falls behind %s', (_how, offsetAt, diagnosis) => {
  const cells = new Cells(PACK, cellsState());
  const findings = stepped(48, (quarterDay) => {
    const soc = [0.95, 0.8, 0.65, 0.55][quarterDay % 4];
    const cellsV = withCell(2, PACK.circuit.ocvV(soc + offsetAt(quarterDay / 4, soc)), PACK.circuit.ocvV(soc));
    return stepped(4, (index) => cells.step(readingAt(2160 * quarterDay + index, { cellsV }), electricalOf({ soc })));
  });
  expect(findings.diagnosis.diagnoses).toMatchObject([{ index: 2, ...diagnosis }]);
});

test('a remembered offset is kept to a ten-thousandth, and an unread cell stays unread', () => {
  const offsets = Float32Array.of(0, 0.00234, -0.3, 1, NaN);
  const point = pastPointOf({ offsets });
  expect(Array.from(offsets, (_, cell) => offsetOf(point, cell))).toEqual([0, 0.0023, -0.3, 1, NaN]);
});

test('a new pack starts with no findings', () => {
  const cells = withWeakCell();
  cells.replacePack();
  expect([cells.output.resistance.largestExcess, cells.output.offsets.sharpest]).toEqual([0, null]);
});
