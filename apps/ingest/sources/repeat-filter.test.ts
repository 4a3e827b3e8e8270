import { RepeatFilter } from './repeat-filter.js';

const packet = (id, payload, marks) => ({ packet: { id, print: payload, hasWaited: true, ...marks } });
const MARKED = { isMarkedResent: true };

/** The places in the last connection's batch of the messages that it takes as new. */
function newIn(...connections) {
  let stored = { packetIds: [], packetPrints: [] };
  let places;
  for (const batch of connections) {
    const filter = new RepeatFilter(stored);
    places = filter.sift(batch).map((item) => batch.indexOf(item));
    ({ stored } = filter);
  }
  return places;
}

const STORED = [packet(1, 7), packet(2, 8), packet(3, 9)];

test('what a connection opens with is left out if it is stored, marked or not', () => {
  expect(newIn(STORED, [packet(2, 8, MARKED), packet(3, 9), packet(4, 9)])).toEqual([2]);
});

test('a marked message that was never stored is new', () => {
  expect(newIn(STORED, [packet(3, 5, MARKED), packet(4, 9, MARKED)])).toEqual([0, 1]);
});

test('an unmarked look-alike is new once something new has come, or if it did not wait', () => {
  expect(newIn(STORED, [packet(2, 5), packet(3, 9)])).toEqual([0, 1]);
  expect(newIn(STORED, [packet(3, 9, { hasWaited: false })])).toEqual([0]);
});

test('from a broker that uses its identifiers again, only a marked message is left out', () => {
  const stored = [packet(1, 7), packet(1, 8)];
  expect([newIn(stored, [packet(1, 7)]), newIn(stored, [packet(1, 8, MARKED)])]).toEqual([[0], []]);
});

test('a QoS 0 message is always new, and repeats may follow it', () => {
  expect(newIn(STORED, [{}, packet(3, 9)])).toEqual([0]);
});

test('the latest 500 are remembered', () => {
  const stored = Array.from({ length: 501 }, (_, at) => packet(at + 1, at));
  expect([newIn(stored, [packet(1, 0)]), newIn(stored, [packet(2, 1)])]).toEqual([[0], []]);
});

test('a look-alike is new if its identifier is the next one, as a broker counts again after a crash', () => {
  const sinceCrash = [packet(1, 5)];
  expect(newIn(STORED, sinceCrash, [packet(2, 8), packet(3, 9)])).toEqual([0, 1]);
  expect(newIn(STORED, sinceCrash, [packet(2, 8, MARKED), packet(3, 9, MARKED)])).toEqual([0, 1]);
});

test('what a feed keeps saying is taken as new, unless it is marked or a sure repeat follows', () => {
  const stored = [packet(1, 0), packet(2, 0), packet(3, 9), packet(4, 0)];
  expect(newIn(stored, [packet(1, 0), packet(2, 0)])).toEqual([0, 1]);
  expect(newIn(stored, [packet(1, 0, MARKED), packet(2, 0), packet(3, 9), packet(4, 0)])).toEqual([3]);
  expect(newIn(stored, [packet(2, 0)], [packet(3, 9)])).toEqual([]);
});
