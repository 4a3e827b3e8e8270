import fc from 'fast-check';
import { Curve } from './curve.js';
import { extrapolate } from './interpolate.js';
import { quantile } from './statistics.js';

const SEEDED = { seed: 1, numRuns: 300 };

test('a quantile is that of the sorted values, without NaN, and leaves them as they were', () => {
  const values = fc.array(fc.oneof(fc.integer({ min: -5, max: 5 }), fc.constant(NaN), fc.double({ min: -9, max: 9 })), {
    maxLength: 40,
    size: 'max',
  });
  fc.assert(
    fc.property(values, fc.constantFrom(0, 0.1, 0.5, 0.75, 1), (given, share) => {
      const array = Float64Array.from(given);
      const sorted = array.filter((value) => !Number.isNaN(value)).sort();
      const position = share * (sorted.length - 1);
      const [below, above] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
      expect(quantile(array, share)).toEqual(
        sorted.length > 0 ? expect.closeTo(below + (position % 1) * (above - below), 12) : NaN,
      );
      expect([...array]).toEqual(given);
    }),
    SEEDED,
  );
});

test('a curve gives what a search does, at its points, between them and beyond its ends', () => {
  const points = fc.uniqueArray(fc.integer({ min: 0, max: 1000 }), { minLength: 2, maxLength: 30 });
  fc.assert(
    fc.property(points, fc.double({ min: -0.5, max: 1.5, noNaN: true }), (steps, anywhere) => {
      const xs = steps.toSorted((a, b) => a - b).map((step) => step / 1000);
      const ys = xs.map((x) => Math.sin(40 * x));
      const curve = new Curve(xs, ys);
      for (const x of [anywhere, ...xs]) expect(curve.at(x)).toBeCloseTo(extrapolate(xs, ys, x), 9);
      expect(curve.at(NaN)).toBeNaN();
    }),
    SEEDED,
  );
});
