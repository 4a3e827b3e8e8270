import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '#database/embedded/embedded-postgres.js';
import { externalPostgres, query, SingleProcess } from '../support/deployment.js';
import { Child, eventually, oneLine, packwatch, testWith, UNPRIVILEGED } from '../support/processes.js';
import { findProgram } from '../support/programs.js';
import { scratchDir } from '../support/scratch.js';
import { minutesAgo, parked, VAN, written } from '../support/stories.js';

const withPgBouncer = testWith(findProgram('pgbouncer'), 'pgbouncer');

async function behindPgBouncer(settings) {
  const [{ url: directUrl }, port, directory] = [await externalPostgres(), await freePort(), scratchDir()];
  chmodSync(directory, 0o755);
  const lines = [
    '[databases]',
    `packwatch = host=127.0.0.1 port=${new URL(directUrl).port}`,
    '[pgbouncer]',
    'listen_addr = 127.0.0.1',
    `listen_port = ${port}`,
    'unix_socket_dir =',
    'auth_type = scram-sha-256',
    `auth_file = ${written(join(directory, 'users'), '"owner" "secret"\n')}`,
    ...settings,
  ];
  new Child(findProgram('pgbouncer'), [written(join(directory, 'pgbouncer.ini'), lines.join('\n'))], UNPRIVILEGED);
  const pooledUrl = `postgresql://owner:secret@127.0.0.1:${port}/packwatch`;
  await eventually(() => query(pooledUrl, 'SELECT 1'));
  return { directUrl, pooledUrl };
}

async function expectToWork(deployment) {
  const tenants = [await deployment.tenant(), await deployment.tenant()];
  await tenants[0].expectAllToWork();
  await Promise.all(
    tenants.flatMap((tenant, index) =>
      ['a', 'b', 'c', 'd'].map((id) => tenant.addPack(id, VAN, parked(minutesAgo(9), 2 + index))),
    ),
  );
  for (const [index, tenant] of tenants.entries())
    expect(await tenant.pack('a', 'sampleCount failure')).toEqual({ sampleCount: 2 + index, failure: null });
  for (const command of [['compact'], ['backup', join(scratchDir(), 'backup.gz')]]) await deployment.run(command);
  expect(deployment.logs).not.toMatch(/"level":[45]0/);
}

withPgBouncer('everything works behind PgBouncer in session mode', async () => {
  const { pooledUrl } = await behindPgBouncer(['pool_mode = session', 'default_pool_size = 60']);
  await expectToWork(await new SingleProcess({ DATABASE_URL: pooledUrl }).start());
});

withPgBouncer(
  'in transaction mode it asks for a direct URL, and then works, and leaves no role in a session',
  async () => {
    const { directUrl, pooledUrl } = await behindPgBouncer([
      'pool_mode = transaction',
      'default_pool_size = 4',
      'ignore_startup_parameters = options',
    ]);
    expect(await packwatch(['serve', '--port', 0], { env: { DATABASE_URL: pooledUrl } })).toMatchObject({
      status: 1,
      stderr: oneLine('transaction mode.*Set DATABASE_DIRECT_URL'),
    });
    await expectToWork(await new SingleProcess({ DATABASE_URL: pooledUrl, DATABASE_DIRECT_URL: directUrl }).start());
    const sessions = await Promise.all(
      [1, 2, 3, 4].map(() =>
        query(pooledUrl, 'SELECT current_user AS role, current_tenant() AS tenant FROM pg_sleep(0.2)'),
      ),
    );
    expect(sessions.map(({ rows }) => rows[0])).toEqual(new Array(4).fill({ role: 'owner', tenant: null }));
  },
);
