import { once } from 'node:events';
import { mkdir } from 'node:fs/promises';
import { connect as connectTo } from 'node:net';
import { Database } from '#database/database.js';
import { freePort } from '#database/embedded/embedded-postgres.js';
import { log } from '#config/log.js';
import { problemOf } from './problem-of.js';

log.level = 'silent';

const problemWith = (work) => work.then(() => null, problemOf);

test("a disk's error is not put down to the database", async () => {
  expect(await problemWith(mkdir('package.json/scratch'))).toMatchObject({ status: 500 });
  expect(problemOf(Object.assign(new Error('no space left on device'), { code: 'ENOSPC' }))).toMatchObject({
    status: 500,
  });
});

test('a refused connection is put down to the database only where it was the database that refused', async () => {
  const port = await freePort();
  const database = new Database(`postgresql://nobody@127.0.0.1:${port}/none`);
  expect(await problemWith(database.acrossTenants('SELECT 1').finally(() => database.close()))).toMatchObject({
    status: 503,
    message: expect.stringContaining('The database is unavailable'),
  });
  expect(await problemWith(once(connectTo(port, '127.0.0.1'), 'connect'))).toMatchObject({ status: 500 });
});

test('a statement that ran out of time says so', () =>
  expect(problemOf(Object.assign(new Error('canceling statement'), { code: '57014' }))).toMatchObject({
    status: 503,
    message: expect.stringContaining('took the database too long'),
  }));
