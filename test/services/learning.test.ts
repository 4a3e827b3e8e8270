import { Client } from '../../apps/cli/client.js';
import { teachType } from '../../apps/cli/demo/demo.js';
import { TAUGHT_TYPE } from '../../apps/cli/demo/fleet.js';
import { sharedDeployment } from '../support/deployment.js';
import { eventually, expectSoon } from '../support/processes.js';
import { after, VAN, vansOfOneMake } from '../support/stories.js';

const MODEL = `version status progress failure gaps finishedAt packs { packId soh }
  heldOut { clearlyBetter learned { soc soh } inUse { soc soh } stock { soc soh } }`;
const vans = vansOfOneMake(3, 5);
let deployment, teacher, firstVersions, tenant;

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

async function tenantWith(logs) {
  const owner = await deployment.tenant();
  await owner.upsert('PackType', { id: 'van', ...VAN });
  for (const [index, samples] of logs.entries()) await owner.addPack(`van-${index}`, { packTypeId: 'van' }, samples);
  return owner;
}

/** A copy of the version that the teacher learned, since learning takes seconds. */
async function taught(logs) {
  const owner = await tenantWith(logs);
  await ended(1, teacher);
  await deployment.sql(
    `INSERT INTO type_models
     SELECT (jsonb_populate_record(model, jsonb_build_object('tenant_id', $2::uuid))).* FROM type_models model WHERE tenant_id = $1`,
    [teacher.id, owner.id],
  );
  return owner;
}

beforeAll(async () => {
  deployment = await sharedDeployment();
  teacher = await tenantWith(vans);
  await teacher.addPack('larger', { packTypeId: 'van', capacityAh: 170 }, vans[0].slice(0, 300));
  firstVersions = [await learn(teacher), await learn(teacher)];
});

test('a type is learned from its packs, and nothing changes until the version is applied', async () => {
  tenant = teacher;
  expect(firstVersions).toEqual([1, 1]);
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
  tenant = await taught(vans);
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
  tenant = await taught([]);
  const neighbour = await tenantWith([]);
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
  tenant = await taught([]);
  await apply(1);
  await tenant.upsert('PackType', { id: 'van', name: 'Renamed' });
  expect((await typeOf('modelVersion')).modelVersion).toBe(1);
  await tenant.upsert('PackType', { id: 'van', capacityAh: 140 });
  expect((await typeOf('modelVersion')).modelVersion).toBeNull();
  await expect(apply(1)).rejects.toThrow('was learned while the type was 12 × NMC, 150 Ah');
  await expect(apply(7)).rejects.toThrow('There is no version 7 of pack type "van"');
});

test('once allowed to, a better version applies itself; going back turns that off', async () => {
  tenant = await taught(vans);
  await tenant.upsert('PackType', { id: 'van', autoApply: true });
  await ended(2);
  expect(await typeOf('modelVersion autoApply')).toEqual({ modelVersion: 2, autoApply: true });
  await apply(1);
  expect(await typeOf('modelVersion autoApply')).toEqual({ modelVersion: 1, autoApply: false });
});

test('the learning of a worker that died is taken up again, and a version that is no better stays out of use', async () => {
  tenant = await taught(vans);
  await apply(1);
  await tenant.sql(
    `INSERT INTO type_models (tenant_id, pack_type_id, version, status, attempts, touched_at)
     SELECT tenant_id, pack_type_id, 2, 'RUNNING', 1, now() - interval '1 h' FROM type_models`,
  );
  await tenant.upsert('PackType', { id: 'van', autoApply: true });
  expect(await ended(2)).toMatchObject({ status: 'READY', heldOut: { clearlyBetter: false } });
  expect((await typeOf('modelVersion')).modelVersion).toBe(1);
});

test('a week on, it is learned again', async () => {
  tenant = await taught([]);
  await tenant.upsert('PackType', { id: 'van', autoApply: true });
  await tenant.sql(`UPDATE type_models SET requested_at = requested_at - interval '8 days'`);
  await eventually(async () => (await typeOf('models(first: 1) { version }')).models[0].version === 2);
});

test('the demo has its type learned once its packs are analysed', async () => {
  tenant = await deployment.tenant();
  await tenant.upsert('PackType', { id: TAUGHT_TYPE, ...VAN });
  await tenant.addPack('courier', { packTypeId: TAUGHT_TYPE }, vans[0].slice(0, 10));
  expect(await teachType(new Client(deployment.apiUrl, tenant.keys.manager))).toBe(true);
  await expectSoon(async () =>
    expect((await tenant.query('{ packTypes { autoApply models { version } } }')).packTypes).toEqual([
      { autoApply: true, models: [{ version: 1 }] },
    ]),
  );
});
