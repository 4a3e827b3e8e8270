import { eventually, expectSoon } from './processes.js';

test.each([undefined, null, false, 0])('eventually does not take %s for success', async (result) => {
  await expect(eventually(() => result, 0)).rejects.toThrow(`Still ${result}`);
  const results = [result, 'found'];
  expect(await eventually(() => results.shift())).toBe('found');
});

test('expectSoon waits for its assertions, and refuses a check that only returns something', async () => {
  let count = 0;
  await expectSoon(() => expect(++count).toBe(2));
  await expect(expectSoon(() => expect(count).toBe(3), 0)).rejects.toThrow(/Expected: .*3/);
  await expect(expectSoon(() => count === 3)).rejects.toThrow('is for `eventually`');
});
