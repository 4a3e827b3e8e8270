import { feedbackOf, PACK, readingAt, stepped } from '../../../test/support/phases.js';
import { Track, trackState } from './track.js';

function tracking(feedback) {
  const track = new Track(PACK, trackState(PACK));
  return { track, step: (index, changes) => track.step(readingAt(index, changes), feedbackOf(feedback)) };
}

test('a resting voltage gives its place on the curve, and nothing is known before one', () => {
  const { step } = tracking();
  expect(step(0, { cellV: NaN }).soc).toBeNaN();
  const { soc, sigma } = stepped(30, (index) => step(index + 1));
  expect([Math.abs(soc - 0.6), sigma]).toEqual([expect.below(0.01), expect.below(0.04)]);
});

test.each([1, 0.5])('with no voltage it counts, on the capacity of %d that is fed back', (countingSoh) => {
  const { step } = tracking({ countingSoh });
  const before = { ...stepped(30, step) };
  const after = stepped(36, (index) => step(30 + index, { cRate: -1, cellV: NaN }));
  expect(before.soc - after.soc).toBeCloseTo(0.1 / countingSoh, 2);
  expect([after.sigma, after.overpotentialV]).toEqual([expect.above(before.sigma), expect.below(-0.1)]);
});

test('a pack that comes back from a gap at another voltage is found there', () => {
  const { step } = tracking();
  stepped(30, step);
  step(3000, { cellV: 4.068, afterGap: true, afterPause: true, isCounted: false, elapsedS: 29_700 });
  expect(stepped(30, (index) => step(3001 + index, { cellV: 4.068 })).soc).toBeCloseTo(0.9, 1.5);
});

test('a new pack starts unknown', () => {
  const { track, step } = tracking();
  step(0);
  track.replacePack();
  expect(track.output.soc).toBeNaN();
});
