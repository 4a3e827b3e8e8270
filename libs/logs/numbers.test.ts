import fc from 'fast-check';
import { parseNumber } from './numbers.js';

test('digits with a sign and a mark read exactly as JavaScript reads them, however many', () => {
  fc.assert(
    fc.property(fc.stringMatching(/^-?\d{1,18}(\.\d{0,18})?$/), (text) => {
      expect(parseNumber(text, 'point')).toBe(Number(text));
      expect(parseNumber(text.replace('.', ','), 'comma')).toBe(Number(text));
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test.each([
  ['-', NaN, NaN],
  ['.', NaN, NaN],
  ['1.234', 1.234, 1234],
  ['1,234', 1234, 1.234],
  ['1.2.3', undefined, undefined],
  ['.5', 0.5, undefined],
  ['5-', -5, -5],
  ['--5', undefined, undefined],
  ['12:30', undefined, undefined],
])('%s is %s with a decimal point, and %s with a comma', (text, withPoint, withComma) => {
  expect([parseNumber(text, 'point'), parseNumber(text, 'comma')]).toEqual([withPoint, withComma]);
});
