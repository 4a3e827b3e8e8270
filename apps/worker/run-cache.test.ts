import { RunCache } from './run-cache.js';

const MINUTE_MS = 60_000;
const progress = (packId, changes) => ({
  packId,
  lineage: 'a',
  savedUntilMs: 10,
  analysedUntilMs: 30,
  cellCount: 100,
  probeCount: 20,
  ...changes,
});
const RUN = { timeMs: 20 };
/** Room for two. */
const smallCache = () => new RunCache(250_000);

test.each([
  ['the same history', 'ours', {}, RUN],
  ["another tenant's pack of that name", 'theirs', {}, undefined],
  ['a history that was replayed since', 'ours', { lineage: 'b' }, undefined],
  ['a later checkpoint', 'ours', { savedUntilMs: 25 }, undefined],
  ['an analysis that stands earlier', 'ours', { analysedUntilMs: 15 }, undefined],
])('a run is given out once, and only where it holds: %s', (_case, tenantId, changes, expected) => {
  const cache = smallCache();
  cache.keep('ours', progress('van'), RUN);
  expect([cache.take(tenantId, progress('van', changes)), cache.take(tenantId, progress('van'))]).toEqual([
    expected,
    undefined,
  ]);
});

test('a full cache keeps the packs that still report, and gives up one that has gone quiet', () => {
  const cache = smallCache();
  for (const [id, minute] of [
    ['quiet', 0],
    ['lively', 5],
    ['early', 6],
    ['late', 11],
  ])
    cache.keep('ours', progress(id), RUN, minute * MINUTE_MS);
  expect(['quiet', 'lively', 'early', 'late'].filter((id) => cache.take('ours', progress(id)))).toEqual([
    'lively',
    'late',
  ]);
});
