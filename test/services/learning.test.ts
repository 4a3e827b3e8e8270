import { startDeployment } from '../support/deployment.js';
import { eventually } from '../support/processes.js';
import { after, VAN, vansOfOneMake } from '../support/stories.js';

const MODEL = `version status progress failure gaps finishedAt packs { packId soh }
  heldOut { clearlyBetter learned { soc soh } inUse { soc soh } stock { soc soh } }`;
const vans = vansOfOneMake(3, 5);
let deployment, tenant, neighbour;

const typeOf = async (fields, owner = tenant) => (await owner.query(`{ packType(id: "van") { ${fields} } }`)).packType;
const learn = async (owner = tenant) =>
  (await owner.query('mutation { learnPackType(id: "van") { version } }')).learnPackType.version;
const apply = (version) =>
  tenant.query('mutation ($version: Int) { applyTypeModel(packTypeId: "van", version: $version) { id } }', { version });
const ended = (version, owner = tenant) =>
  eventually(
    async () =>
      (await typeOf(`models { ${MODEL} }`, owner)).models.find(
        (model) => model.version === version && model.finishedAt,
      ) ?? false,
  );
const stateOf = async (id, owner = tenant) => (await owner.pack(id, 'state { soc soh sohSigma rangeKm }')).state;
const stateUnder = (spec, samples) => {
  const { soc, soh, sohSigma, rangeKm } = after(spec, samples).state();
  return { soc, soh, sohSigma, rangeKm };
};

beforeAll(async () => {
  deployment = await startDeployment({ PACKWATCH_JOB_LOCK_S: '3' });
  [tenant, neighbour] = [await deployment.tenant(), await deployment.tenant()];
  for (const owner of [tenant, neighbour]) await owner.upsert('PackType', { id: 'van', ...VAN });
  for (const [index, samples] of vans.entries()) await tenant.addPack(`van-${index}`, { packTypeId: 'van' }, samples);
  await tenant.addPack('larger', { packTypeId: 'van', capacityAh: 170 }, vans[0].slice(0, 300));
});

test('a type is learned from its packs, and nothing changes until the version is applied', async () => {
  expect([await learn(), await learn()]).toEqual([1, 1]);
  const model = await ended(1);
  expect(model).toMatchObject({
    status: 'READY',
    progress: 1,
    heldOut: { clearlyBetter: true, inUse: model.heldOut.stock },
  });
  expect(model.packs.map(({ packId }) => packId).sort()).toEqual(['van-0', 'van-1', 'van-2']);
  expect(await typeOf('modelVersion healthBand { soh } habits { meanDepth }')).toEqual({
    modelVersion: null,
    healthBand: [],
    habits: null,
  });
  expect(await stateOf('van-1')).toEqual(stateUnder(VAN, vans[1]));
});

test('applying it gives what the estimator gives under that spec, and going back gives what was before', async () => {
  await apply(1);
  const { models, healthBand, spec } = await typeOf(
    'models { cellModel } healthBand { distanceKm days soh lowSoh highSoh } spec { hasCellModel }',
  );
  expect(await stateOf('van-1')).toEqual(stateUnder({ ...VAN, cellModel: models[0].cellModel }, vans[1]));
  expect(spec.hasCellModel).toBe(true);
  const { state } = await tenant.pack(
    'van-2',
    'state { soh sohOfPeers age { distanceKm days } habits { fastChargeShare } }',
  );
  expect(state).toMatchObject({
    sohOfPeers: expect.closeTo(0.92, 1.2),
    age: { days: null },
    habits: { fastChargeShare: 0 },
  });
  const { lowSoh, highSoh } = healthBand.findLast(({ distanceKm }) => distanceKm <= state.age.distanceKm);
  expect([lowSoh, state.soh]).toEqual([expect.below(state.soh), expect.below(highSoh)]);

  await apply(null);
  expect(await stateOf('van-1')).toEqual(stateUnder(VAN, vans[1]));
});

test("another tenant's type of the same name has nothing to learn from, and learns nothing of ours", async () => {
  await apply(1);
  expect(await ended(await learn(neighbour), neighbour)).toMatchObject({
    version: 1,
    status: 'FAILED',
    failure: expect.stringMatching(/^Nothing to learn from/),
  });
  await expect(neighbour.query('mutation { applyTypeModel(packTypeId: "van", version: 1) { id } }')).rejects.toThrow(
    'version: 1 is FAILED',
  );
  await neighbour.addPack('van-1', { packTypeId: 'van' }, vans[1].slice(0, 200));
  expect(await stateOf('van-1', neighbour)).toEqual(stateUnder(VAN, vans[1].slice(0, 200)));
});

test('a version is bound to the size that it was learned at', async () => {
  await tenant.upsert('PackType', { id: 'van', name: 'Renamed' });
  expect((await typeOf('modelVersion')).modelVersion).toBe(1);
  await tenant.upsert('PackType', { id: 'van', capacityAh: 140 });
  expect((await typeOf('modelVersion')).modelVersion).toBeNull();
  await expect(apply(1)).rejects.toThrow('was learned while the type was 12 × NMC, 150 Ah');
  await expect(apply(7)).rejects.toThrow('There is no version 7 of pack type "van"');
  await tenant.upsert('PackType', { id: 'van', ...VAN });
  for (const id of ['van-0', 'van-1', 'van-2']) await tenant.pack(id);
});

test('once allowed to, a better version applies itself; going back turns that off', async () => {
  await tenant.upsert('PackType', { id: 'van', autoApply: true });
  await ended(2);
  expect(await typeOf('modelVersion autoApply')).toEqual({ modelVersion: 2, autoApply: true });
  await apply(1);
  expect(await typeOf('modelVersion autoApply')).toEqual({ modelVersion: 1, autoApply: false });
});

test('the learning of a worker that died is taken up again, and a version that is no better stays out of use', async () => {
  await deployment.sql(
    `INSERT INTO type_models (tenant_id, pack_type_id, version, status, attempts, touched_at)
     SELECT tenant_id, pack_type_id, 3, 'RUNNING', 1, now() FROM type_models WHERE version = 2`,
  );
  await tenant.upsert('PackType', { id: 'van', autoApply: true });
  expect(await ended(3)).toMatchObject({ status: 'READY', heldOut: { clearlyBetter: false } });
  expect((await typeOf('modelVersion')).modelVersion).toBe(1);
});

test('a week on, it is learned again', async () => {
  await deployment.sql(`UPDATE type_models SET requested_at = requested_at - interval '8 days'`);
  await eventually(async () => (await typeOf('models(first: 1) { version }')).models[0].version === 4);
});
