import { jest } from '@jest/globals';
import { Database } from '#database/database.js';
import { PackEstimator } from '#estimator/estimator.js';
import { workOnGroup, workOnPack } from '../../apps/worker/job.js';
import { RunCache } from '../../apps/worker/run-cache.js';
import { Composed } from '../support/deployment.js';
import { drive, VAN } from '../support/stories.js';

const LOCK_MS = 4000;
const STEP_MS = 3;
/** Enough of them to outlast the lock. */
const samples = drive({ days: 3 }).slice(0, 1600);
const JOBS = {
  'its own job': (tx, id) => workOnPack(tx, id, new RunCache(0)),
  "a group's job": (tx, id) => workOnGroup(tx, [id], new RunCache(0)),
};
let deployment, tenant;

beforeAll(async () => {
  deployment = await new Composed().start();
  tenant = await deployment.tenant();
  await tenant.addPack('quick', VAN, samples);
  for (const id of Object.keys(JOBS)) await tenant.addPack(id, VAN, samples.slice(0, 10));
  await deployment.worker.stop();

  const { step } = PackEstimator.prototype;
  const neverSignalled = new Int32Array(new SharedArrayBuffer(4));
  jest.spyOn(PackEstimator.prototype, 'step').mockImplementation(function (sample) {
    Atomics.wait(neverSignalled, 0, 0, STEP_MS);
    return step.call(this, sample);
  });
});

test.each(Object.keys(JOBS))('a worker that computes for longer than its lock finishes a pack in %s', async (id) => {
  await tenant.post(id, samples.slice(10));
  PackEstimator.prototype.step.mockClear();
  const database = new Database(deployment.databaseUrl, { idleTransactionMs: LOCK_MS });
  await database.inTenant(tenant.id, (tx) => JOBS[id](tx, id)).finally(() => database.close());
  expect(PackEstimator.prototype.step.mock.calls.length * STEP_MS).toBeGreaterThan(LOCK_MS);
  expect(await tenant.results(id)).toEqual(await tenant.results('quick'));
});
