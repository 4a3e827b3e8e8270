import { join } from 'node:path';
import { externalPostgres, query, SingleProcess } from '../support/deployment.js';
import { packwatch, succeeds } from '../support/processes.js';
import { scratchDir } from '../support/scratch.js';
import { drive, parked, VAN } from '../support/stories.js';
import { Tenant } from '../support/tenant.js';

const samples = drive({ days: 4, faults: [['high-resistance', 5, 0.2]] });

test('a backup of the running system restores whole, into an embedded and into an external database', async () => {
  const deployment = await new SingleProcess().start();
  const tenant = await deployment.tenant();
  await tenant.addPack('saved', VAN, samples);
  await deployment.run(['compact']);
  const file = join(scratchDir(), 'backup.gz');
  await deployment.run(['backup', file]);
  expect(await packwatch(['restore', file, '--data-dir', deployment.dataDir], { env: deployment.env })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('in use'),
  });

  const embedded = new SingleProcess();
  await embedded.run(['restore', file]);
  const restored = new Tenant(await embedded.start(), tenant.name, tenant.keys);
  const more = parked(samples.at(-1).timeMs + 60_000, 3);
  for (const each of [tenant, restored]) await each.post('saved', more);
  expect(await restored.results('saved')).toEqual(await tenant.results('saved'));

  const { url } = await externalPostgres();
  await succeeds(['restore', file], { env: { DATABASE_URL: url } });
  expect((await query(url, `SELECT sum(row_count)::int FROM raw_chunks_sealed WHERE pack_id = 'saved'`)).rows).toEqual([
    { sum: samples.length },
  ]);
});
