// For use inside `toEqual`, as `expect.below(3)`, so that a failure shows the number and not just `false`.
const bounded = (words, holds) => (received, bound) => ({
  pass: typeof received === 'number' && holds(received, bound),
  message: () => `expected ${received} to be ${words} ${bound}`,
});

expect.extend({
  below: bounded('below', (received, bound) => received < bound),
  above: bounded('above', (received, bound) => received > bound),
  atMost: bounded('at most', (received, bound) => received <= bound),
  atLeast: bounded('at least', (received, bound) => received >= bound),
});
