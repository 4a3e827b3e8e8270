import { readFileSync } from 'node:fs';
import { PackEstimator, StaleSnapshotError } from '#estimator/index.js';
import { ESTIMATOR_VERSION } from '#estimator/snapshot.js';
import { decodeChunk } from '#telemetry/chunk/codec.js';
import { telemetryHeader, telemetryRows } from '#telemetry/csv-writer.js';
import { SingleProcess } from '../support/deployment.js';
import { succeeds } from '../support/processes.js';
import { scratchDir } from '../support/scratch.js';
import { parked, VAN } from '../support/stories.js';
import { Tenant } from '../support/tenant.js';

// These files were written by the release that introduced each format. They are never regenerated.
const fixture = (name) => `test/fixtures/v1/${name}`;
const TELEMETRY = readFileSync(fixture('telemetry.csv'), 'utf8');
const SAMPLE_COUNT = TELEMETRY.trimEnd().split('\n').length - 1;
const STORED_SOC = 0.81;

test.each(['none', 'quick', 'tight'])('a chunk with the packing %s holds its samples', (packing) => {
  const frame = decodeChunk(readFileSync(fixture(`${packing}.chunk`)));
  expect(telemetryHeader(frame) + telemetryRows(frame, frame)).toBe(TELEMETRY);
});

test('a snapshot is continued, or refused as stale once the estimator has changed', () => {
  const resume = () => new PackEstimator(VAN, { snapshot: readFileSync(fixture('estimator.snapshot')) });
  if (ESTIMATOR_VERSION > 1) expect(resume).toThrow(StaleSnapshotError);
  else expect(resume().step(parked(Date.UTC(2025, 5, 1), 1)[0]).soc).toBeGreaterThan(0.5);
});

test('a fitted spec and a saved mapping still read a log', async () => {
  const { state } = JSON.parse(
    await succeeds([
      'analyze',
      fixture('mapped.csv'),
      ...['--mapping', fixture('mapping.json'), '--spec', fixture('fitted.json'), '--json'],
    ]),
  );
  expect(state).toMatchObject({ time: '2025-06-02T08:00:20.000Z', currentA: -1.5 });
  expect(state.soc).toBeGreaterThan(0.5);
});

test('a backup restores whole, is migrated, and its pack goes on', async () => {
  const deployment = new SingleProcess({}, scratchDir());
  await deployment.run(['restore', fixture('backup.gz')]);
  const { key } = JSON.parse(await deployment.run(['key', 'create', 'stored', '--role', 'admin', '--json']));
  const tenant = new Tenant(await deployment.start(), 'stored', { admin: key, ingest: key, operator: key });

  const pack = await tenant.pack('van', 'sampleCount state { soc } vehicle { fleet { id } } packType { id }');
  expect(pack).toMatchObject({
    sampleCount: SAMPLE_COUNT,
    vehicle: { fleet: { id: 'north' } },
    packType: { id: 'small' },
  });
  expect(pack.state.soc).toBeCloseTo(STORED_SOC, 1);
  expect(await (await tenant.download('/v1/export/telemetry?packId=van')).text()).toBe(TELEMETRY);
  expect(await tenant.alerts('van', 'kind status events { note }')).toContainEqual({
    kind: 'OVER_TEMPERATURE',
    status: 'ACKNOWLEDGED',
    events: expect.arrayContaining([{ note: 'Fan replaced' }]),
  });

  await tenant.post('van', parked(Date.UTC(2025, 5, 1), 3));
  expect(await tenant.pack('van', 'sampleCount failure')).toEqual({ sampleCount: SAMPLE_COUNT + 3, failure: null });
});
