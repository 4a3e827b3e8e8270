import { DAY_MS } from '#estimator/math/units.js';
import { Composed } from '../support/deployment.js';
import { eventually, expectSoon } from '../support/processes.js';
import { drive, inBatches, VAN } from '../support/stories.js';
import { ALL_TIME } from '../support/tenant.js';

const samples = drive({
  days: 1.6,
  faults: [
    ['high-resistance', 5, 0.2],
    ['overheating', 1, 1.3],
  ],
});
let deployment, tenant, whole;

const results = async (id) => ({
  ...(await tenant.results(id)),
  ...(await tenant.pack(
    id,
    `details: state { cells { soc resistanceRatio } usage { chargedAh } } rangeCheck(distanceKm: 50) { probability }
     cellHistory(cell: 5, ${ALL_TIME}, maxPoints: 9) { time value min max } cellMap(${ALL_TIME}, maxPoints: 4) { time deviationsV }`,
  )),
});
const unsavedMs = async (id) =>
  Number(
    (await deployment.sql('SELECT analysed_until_ms - saved_until_ms AS ms FROM packs WHERE id = $1', [id]))[0].ms,
  );

async function trickle(id, some, size, between) {
  for (const batch of inBatches(some, size)) {
    await between?.();
    await tenant.post(id, batch);
    await tenant.pack(id);
  }
}

beforeAll(async () => {
  deployment = await new Composed({ PACKWATCH_JOB_LOCK_S: '2' }).start();
  tenant = await deployment.tenant();
  await tenant.addPack('whole', VAN, samples);
  whole = await results('whole');
  expect([await unsavedMs('whole'), whole.alerts.length]).toEqual([0, 2]);
});
beforeEach(async () => (tenant = await deployment.tenant()));

test('a worker that is killed while its cache is ahead of its checkpoint loses nothing', async () => {
  await tenant.addPack('killed', VAN, samples.slice(0, 100));
  await trickle('killed', samples.slice(100, -60), 100);
  expect(await unsavedMs('killed')).toBeGreaterThan(0);
  await deployment.worker.stop('SIGKILL');
  deployment.worker = await deployment.startService('worker');
  await trickle('killed', samples.slice(-60), 20);
  expect(await unsavedMs('killed')).toBeGreaterThan(0);
  expect(await results('killed')).toEqual(whole);
});

test('two workers that take turns on one pack agree, also after one of them has replayed it', async () => {
  const workers = [deployment.worker, await deployment.startService('worker')];
  const heldLocks = () => deployment.sql(`SELECT FROM pg_locks WHERE locktype = 'advisory'`);
  let turn = 0;
  const swap = async () => {
    const [resting, working] = [workers[turn % 2], workers[++turn % 2]];
    // Frozen between two transactions, so that it holds nothing.
    await eventually(async () => {
      resting.process.kill('SIGSTOP');
      if ((await heldLocks()).length === 0) return true;
      resting.process.kill('SIGCONT');
      return false;
    });
    working.process.kill('SIGCONT');
  };
  await tenant.upsert('Pack', { id: 'shared', ...VAN });
  // The same times come again with their temperatures, so that only the lineage tells the two histories apart.
  const [early, rest] = [samples.slice(0, 300), samples.slice(300)];
  await trickle(
    'shared',
    early.map((sample) => ({ ...sample, temperaturesC: undefined })),
    75,
    swap,
  );
  await trickle('shared', early, early.length, swap);
  await trickle('shared', rest, Math.ceil(rest.length / 5), swap);
  for (const worker of workers) worker.process.kill('SIGCONT');
  expect(await results('shared')).toEqual(whole);
  await workers[1].stop();
});

test('in one group, a late pack, a damaged one and a failing one hold up none of the others', async () => {
  const ids = ['a', 'b', 'late', 'damaged', 'failing', 'z'];
  const [first, last] = [samples.slice(0, -30), samples.slice(-30)];
  for (const id of ids) await tenant.addPack(id, VAN, id === 'late' ? first.toSpliced(50, 1) : first);
  await deployment.sql(
    `UPDATE packs SET spec = spec || '{"chemistry": "CHEESE"}', lineage = NULL WHERE id = 'failing'`,
  );
  await deployment.worker.stop();
  await deployment.sql(
    `INSERT INTO inbox SELECT tenant_id, id, 0, now(), 1, true, '\\x00' FROM packs WHERE id = 'damaged'`,
  );
  await Promise.all(ids.map((id) => tenant.post(id, id === 'late' ? [first[50], ...last] : last)));
  deployment.worker = await deployment.startService('worker');
  for (const id of ids.filter((each) => each !== 'failing')) expect([id, await results(id)]).toEqual([id, whole]);
  expect(await tenant.pack('damaged', 'damagedChunks')).toEqual({ damagedChunks: 1 });
  await expectSoon(async () =>
    expect((await tenant.query('{ pack(id: "failing") { failure } }')).pack.failure).toContain('chemistry'),
  );
  for (const id of ['damaged', 'failing'])
    expect(deployment.logs).toMatch(new RegExp(`"packId":"${id}".*could not simply go on`));
  await tenant.upsert('Pack', { id: 'failing', ...VAN });
  expect(await results('failing')).toEqual(whole);
});

test('a pack that fell quiet between two checkpoints keeps its last hour and its state through retention', async () => {
  await tenant.addPack('quiet', VAN, samples.slice(0, -50));
  await trickle('quiet', samples.slice(-50, -20), 10);
  expect(await unsavedMs('quiet')).toBeGreaterThan(0);
  const hourly = `history(metric: SOC, ${ALL_TIME}, maxPoints: 1) { value min max }`;
  const kept = await tenant.pack('quiet', hourly);
  await tenant.query('mutation { setRetention(rawDays: 40) { name } }');
  await eventually(async () => (await deployment.sql(`SELECT FROM raw_chunks WHERE pack_id = 'quiet'`)).length === 0);
  expect(await tenant.pack('quiet', hourly)).toEqual(kept);
  await tenant.post('quiet', [{ ...samples.at(-1), timeMs: Date.now() - DAY_MS }]);
  expect(await tenant.pack('quiet', 'sampleCount')).toEqual({ sampleCount: samples.length - 19 });
});
