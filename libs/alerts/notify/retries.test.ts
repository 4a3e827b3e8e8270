import { DAY_MS, HOUR_MS } from '#estimator/math/units.js';
import { RefusedDelivery, retryDelayMs } from './retries.js';

test('retries go on for three days, each a fifth sooner or later', () => {
  const delaysAt = (random) => Array.from({ length: 12 }, (_, failures) => retryDelayMs(failures, 10_000, random));
  expect([0, 0.5, 1].map((random) => delaysAt(random).slice(0, 2))).toEqual([
    [8000, 24_000],
    [10_000, 30_000],
    [12_000, 36_000],
  ]);
  expect(delaysAt(0.5).slice(-2)).toEqual([DAY_MS, null]);
  expect(delaysAt(0.5).reduce((total, delayMs) => total + delayMs) / DAY_MS).toBeCloseTo(3.1, 1);
});

test.each([
  ['120', 120_000],
  ['999999999', DAY_MS],
  [new Date(Date.now() + 10 * HOUR_MS).toUTCString(), expect.closeTo(10 * HOUR_MS, -7)],
  ['Mon, 01 Jan 2001 00:00:00 GMT', 0],
  ['soon', 0],
  [undefined, 0],
])('Retry-After number %# is a pause of at most a day', (header, pauseMs) =>
  expect(new RefusedDelivery(429, header).pauseMs).toEqual(pauseMs),
);
