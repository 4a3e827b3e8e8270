import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inOrderOfChoice, installedBuilds, USUAL_VERSION } from '#database/embedded/builds.js';
import { DAY_MS } from '#estimator/math/units.js';
import { externalPostgres, preparedDataDir, SingleProcess } from '../support/deployment.js';
import { Child, eventually, oneLine, packwatch, succeeds, testWith } from '../support/processes.js';
import { scratchDir } from '../support/scratch.js';
import { parked, START_MS } from '../support/stories.js';
import { Tenant } from '../support/tenant.js';

// The first release wrote these, and gave those answers. They are never regenerated.
const fixture = (name) => `test/fixtures/v1-deployment/${name}`;
const { query, tenants } = JSON.parse(readFileSync(fixture('answers.json'), 'utf8'));

const builds = inOrderOfChoice(installedBuilds());
const olderBuild = builds.find(({ majorVersion }) => majorVersion < USUAL_VERSION);

async function expectWhole(deployment) {
  for (const [name, { keys, answer, exports }] of Object.entries(tenants)) {
    const tenant = new Tenant(deployment, name, keys);
    expect(await tenant.query(query)).toEqual(answer);
    for (const [what, digest] of Object.entries(exports)) {
      const text = await (await tenant.download(`/v1/export/${what}?packId=van`)).text();
      expect([what, createHash('sha256').update(text).digest('hex')]).toEqual([what, digest]);
    }
    // These were acknowledged, and no worker had taken them.
    expect(await tenant.pack('waiting', 'sampleCount')).toEqual({ sampleCount: 7 });
    const { sampleCount } = await tenant.pack('van', 'sampleCount');
    await tenant.post('van', [...parked(START_MS + DAY_MS + 1, 1), ...parked(START_MS + 40 * DAY_MS, 2)]);
    expect(await tenant.pack('van', 'sampleCount failure')).toEqual({ sampleCount: sampleCount + 3, failure: null });
  }
}

// A cluster's files are those of the platform that made them.
testWith(process.platform === 'linux', 'Linux')(
  "the first release's data directory opens whole, and its partitions go with their tenant",
  async () => {
    const dataDir = scratchDir();
    execFileSync('tar', ['-xJf', fixture('data-dir.tar.xz'), '-C', dataDir]);
    const deployment = await new SingleProcess({}, dataDir).start();
    expect(deployment.server.stdout).toMatch(`The embedded database is Postgres 18.`);
    expect(deployment.server.stdout).toContain(`in ${builds[0].programsDir}, `);
    await expectWhole(deployment);
    await deployment.run(['compact']);
    const partitions = async () =>
      (await deployment.sql(`SELECT FROM pg_class WHERE relname ~ '^raw_chunks_[0-9a-f]{32}_[0-9]{6}$'`)).length;
    expect(await partitions()).toBe(5);
    await deployment.run(['tenant', 'delete', 'south', '--yes']);
    await eventually(async () => (await partitions()) === 3);
  },
);

test("the first release's backup opens whole, also where there is only Node", async () => {
  const deployment = new SingleProcess({ HOME: scratchDir(), PATH: '/usr/bin:/bin', CONDA_PREFIX: '' });
  await deployment.run(['restore', fixture('backup.gz')]);
  await expectWhole(await deployment.start());
  const hasDebians = builds.some(({ origin, majorVersion }) => origin === 'Debian' && majorVersion === USUAL_VERSION);
  expect(deployment.server.stdout).toContain(hasDebians ? "Debian's build" : 'the copy from npm');
});

testWith(olderBuild, "Debian's postgresql")(
  'a data directory of another major version is refused by the wrong programs, finds its own, and moves on by a backup',
  async () => {
    const [old, env, file] = [
      scratchDir(),
      { PACKWATCH_POSTGRES_BIN: olderBuild.programsDir },
      join(scratchDir(), 'moved.gz'),
    ];
    await succeeds(['restore', fixture('backup.gz'), '--data-dir', old], { env });
    expect(
      await packwatch(['serve', '--port', 0, '--data-dir', old], {
        env: { PACKWATCH_POSTGRES_BIN: builds[0].programsDir },
      }),
    ).toMatchObject({
      status: 1,
      stderr: oneLine(
        'is of Postgres 1\\d, and the programs are of Postgres 18.*PACKWATCH_POSTGRES_BIN.*packwatch backup',
      ),
    });
    await succeeds(['backup', file, '--data-dir', old]);
    const deployment = new SingleProcess();
    await deployment.run(['restore', file]);
    await expectWhole(await deployment.start());
  },
);

test('a folder with no Postgres in it is refused by name', async () =>
  expect(
    await packwatch(['migrate', '--data-dir', scratchDir()], { env: { PACKWATCH_POSTGRES_BIN: 'docs' } }),
  ).toMatchObject({
    status: 1,
    stderr: oneLine('no "postgres".*docs'),
  }));

test("a stale process id is not taken for the server, whether it is now another program's or another Postgres's", async () => {
  const neighbour = await externalPostgres();
  const lines = readFileSync(join(neighbour.dataDir, 'postgres', 'postmaster.pid'), 'utf8').split('\n');
  const stranger = new Child(process.execPath, ['-e', 'setInterval(() => "postgres", 1000)']);
  const dataDir = preparedDataDir();
  for (const pid of [lines[0], stranger.process.pid]) {
    writeFileSync(
      join(dataDir, 'postgres', 'postmaster.pid'),
      [pid, dataDir, lines[2], lines[3], '', '127.0.0.1', '0 0', 'ready   ', ''].join('\n'),
    );
    await succeeds(['tenant', 'create', `after-${pid}`, '--data-dir', dataDir]);
  }
  const namesIn = async (directory) =>
    JSON.parse(await succeeds(['tenant', 'list', '--json', '--data-dir', directory]));
  expect([(await namesIn(dataDir)).length, await namesIn(neighbour.dataDir), stranger.hasEnded]).toEqual([
    2,
    [],
    false,
  ]);
});
