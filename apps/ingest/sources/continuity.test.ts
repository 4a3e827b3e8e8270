import { Continuity } from './continuity.js';

/** Each message arrives at its place in the list, and reads as "since when it is unbroken", with ? if it may be old. */
function marked(storedIds, waitedIds, liveIds) {
  const continuity = new Continuity(storedIds);
  return [...waitedIds, ...liveIds].map((id, at) => {
    const packet = { id, hasWaited: at < waitedIds.length };
    const { unbrokenSinceMs, mayBeOld } = continuity.mark({ message: { receivedMs: at }, packet });
    return `${unbrokenSinceMs ?? '-'}${mayBeOld ? '?' : ''}`;
  });
}

test('a count that goes on is no break, also where it wraps', () => {
  expect(marked([65_533, 65_534], [65_535, 1], [2])).toEqual(['-', '-', '-']);
});

test('after a count that went back, what waited may be old', () => {
  expect(marked([900, 901], [4, 5], [6])).toEqual(['0?', '0?', '0']);
});

test('a count that skips after the queue is a break from there', () => {
  expect(marked([1, 2], [3, 4], [70, 71])).toEqual(['-', '-', '2', '2']);
});

test('a broker that picks its identifiers otherwise shows no break', () => {
  expect(marked([9, 4], [77, 12], [5])).toEqual(['-', '-', '-']);
  expect(marked([1, 2], [], [3, 4, 1])).toEqual(['-', '-', '-']);
});
