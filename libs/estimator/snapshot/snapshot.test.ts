import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { after, drive, VAN } from '../../../test/support/stories.js';
import { PackEstimator, StaleSnapshotError } from '../index.js';
import { aNumber } from '../phase/saved.js';
import { pipelineState } from '../pipeline.js';
import { PreparedSpec } from '../spec/prepared-spec.js';
import { decodeNamed, encodeNamed } from './named.js';
import { Reader } from './reader.js';
import { listingOf, shapeOf, signatureOf } from './shape.js';
import { encodeSnapshot, ESTIMATOR_VERSION, stateShape } from './snapshot.js';
import { bytesOf } from './writer.js';

const spec = new PreparedSpec(VAN);
const snapshot = after(VAN, drive({ days: 0.4 })).save();
const resume = (bytes) => () => new PackEstimator(spec, { snapshot: bytes });

function throughBytes(state, written, version, read = written) {
  const { scalars, arrays } = bytesOf(shapeOf(written, version), state);
  const reader = new Reader(version, scalars, arrays);
  const restored = read(reader);
  reader.expectEnd();
  return restored;
}

test('the layout is the one that is listed for its version', () => {
  const listing = `${listingOf(stateShape(spec.pack)).join('\n')}\n`;
  // Only a name may differ. Anything else is a new version: see CONTRIBUTING.md.
  expect(listing).toMatchSnapshot(`version ${ESTIMATOR_VERSION}`);
});

test('every value comes back exactly', () => {
  const layout = (saved) => ({
    numbers: saved.list(aNumber),
    integers: saved.list((each) => each.int16s()),
    doubles: saved.float64s(),
    texts: saved.table((entry) => entry.optional((text) => text.text())),
    singles: saved.float32s(),
  });
  const millivolts = fc
    .array(fc.integer({ min: 0, max: 7000 }))
    .map((all) => Float64Array.from(all, (each) => each / 1000));
  const text = fc.string({ unit: 'grapheme' });
  const states = fc.record(
    {
      numbers: fc.array(fc.oneof(fc.double(), fc.float(), fc.integer({ min: -2, max: 258 }))),
      integers: fc.array(fc.oneof(fc.int16Array(), fc.int16Array({ min: -130, max: 130 }))),
      doubles: fc.oneof(fc.float64Array(), millivolts),
      texts: fc.dictionary(text, fc.option(text), { noNullPrototype: true }),
      singles: fc.float32Array(),
    },
    { noNullPrototype: true },
  );
  fc.assert(
    fc.property(states, (state) => void expect(throughBytes(state, layout, 3)).toEqual(state)),
    { seed: 1, numRuns: 200 },
  );
});

test('a later layout reads an earlier version: a new field starts, a renamed one stays, and a retired one goes', () => {
  const earlier = (saved) => ({ kept: saved.number(), retired: saved.flag() });
  const later = (saved) => ({
    added: saved.since(4).number(7),
    renamed: saved.number(),
    ...saved.retired(3, (old) => ({ retired: old.flag() })),
  });
  const nameOf = (_path, name) => (name === 'renamed' ? 'kept' : name);
  expect(signatureOf(later, 3, 'state', nameOf)).toBe(signatureOf(earlier, 3));
  expect(throughBytes({ kept: 1.5, retired: true }, earlier, 3, later)).toEqual({ added: 7, renamed: 1.5 });
  expect(throughBytes({ added: 2, renamed: 3 }, later, 4)).toEqual({ added: 2, renamed: 3 });
});

test.each([
  ['two fields change places', (saved) => ({ b: saved.number(), a: saved.number(), c: saved.list(aNumber) })],
  ['a field is renamed', (saved) => ({ a: saved.number(), z: saved.number(), c: saved.list(aNumber) })],
  ['a field is removed', (saved) => ({ a: saved.number(), c: saved.list(aNumber) })],
  [
    "a list's items change",
    (saved) => ({ a: saved.number(), b: saved.number(), c: saved.list((item) => item.flag()) }),
  ],
])('a version is no longer taken for itself where %s', (_change, layout) => {
  const released = (saved) => ({ a: saved.number(), b: saved.number(), c: saved.list(aNumber) });
  expect(signatureOf(layout, 3)).not.toBe(signatureOf(released, 3));
});

test.each([
  [(saved) => ({ kept: saved.number(), plain: 0 }), /state.plain would not be saved/],
  [
    (saved) => ({ early: saved.since(4).number() }),
    /state.early would not be saved in version 3.*raise ESTIMATOR_VERSION/,
  ],
  [(saved) => ({ items: saved.list(() => ({ plain: [] })) }), /state.items\[\].plain would not be saved/],
  [(saved) => ({ second: [saved.flag(), saved.flag()].reverse() }), /state.second.0 is not kept in the order/],
  [(saved) => [{ kept: saved.flag() }, saved.flag()][0], /asks for a value that it does not keep/],
])('layout %# would lose something, and is refused', (layout, reason) =>
  expect(() => shapeOf(layout, 3)).toThrow(reason),
);

test.each([
  [(state) => (state.clean.timeline.extra = 1), 'state.clean.timeline.extra is not in the layout'],
  [(state) => delete state.judge.detectors.cellSum.count, 'state.judge.detectors.cellSum.count is no number'],
  [(state) => (state.learn.capacity.source = 'HEARSAY'), 'state.learn.capacity.source is no choice'],
  [(state) => (state.clean.reading.cellsV = new Float32Array(1)), 'state.clean.reading.cellsV is no float64s'],
])('state %# does not fit its layout, and is not saved', (spoil, reason) => {
  const state = pipelineState(spec.pack);
  spoil(state);
  expect(() => encodeSnapshot(spec, state)).toThrow(reason);
});

test.each([
  ['a later version', snapshot.with(0, ESTIMATOR_VERSION + 1), /it has version \d+, and this estimator/],
  ['other fields', snapshot.with(4, snapshot[4] ^ 1), /its fields are not those that this estimator knows/],
  ['more in it', Uint8Array.of(...snapshot, 0), /holds more than this estimator knows/],
  [
    'an unknown choice',
    Buffer.from(
      Buffer.from(snapshot)
        .toString('latin1')
        .replace(/REST|CHARGE/, (name) => name.toLowerCase()),
      'latin1',
    ),
    /which this estimator does not know/,
  ],
])('a snapshot with %s is refused', (_what, bytes, reason) => {
  expect(resume(bytes)).toThrow(StaleSnapshotError);
  expect(resume(bytes)).toThrow(reason);
});

test('a snapshot that is cut short anywhere is refused', () => {
  for (let length = 0; length < snapshot.length; length += 97)
    expect(resume(snapshot.subarray(0, length))).toThrow(StaleSnapshotError);
});

test('an estimator keeps nothing of the bytes that it was restored from', () => {
  const bytes = Buffer.concat([Buffer.alloc(1), snapshot]).subarray(1);
  const estimator = resume(bytes)();
  bytes.fill(0);
  expect(estimator.save()).toEqual(snapshot);
});

test('a field of version 2 that has no place today is named, unless it is known to be retired', () => {
  const withField = (name) => {
    const { content } = decodeNamed(readFileSync('test/fixtures/v2/estimator.snapshot'));
    content.state.detectors.cellSum[name] = 1;
    return encodeNamed(content);
  };
  expect(resume(withField('renamed'))).toThrow('it holds state.judge.detectors.cellSum.renamed');
  expect(resume(withField('reportedExcess'))).not.toThrow();
});
