import { execFileSync } from 'node:child_process';
import { appendFileSync, chmodSync, chownSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { connect, settled } from '#database/connection.js';
import { externalPostgres, preparedDataDir, query, SingleProcess } from '../support/deployment.js';
import { oneLine, packwatch, succeeds } from '../support/processes.js';
import { scratchDir } from '../support/scratch.js';

function selfSigned(directory, name) {
  const [key, certificate] = ['key', 'crt'].map((ending) => join(directory, `${name}.${ending}`));
  const kind = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:prime256v1', '-nodes', '-days', '2'];
  const names = ['-subj', `/CN=${name}`, '-addext', 'subjectAltName=DNS:localhost'];
  execFileSync('openssl', ['req', '-x509', ...kind, ...names, '-keyout', key, '-out', certificate], { stdio: 'pipe' });
  chmodSync(key, 0o600);
  chownSync(key, statSync(directory).uid, statSync(directory).gid);
  return certificate;
}

let postgres, ownCertificate;
beforeAll(async () => {
  const dataDir = preparedDataDir();
  ownCertificate = selfSigned(join(dataDir, 'postgres'), 'server');
  appendFileSync(join(dataDir, 'postgres', 'postgresql.auto.conf'), 'ssl = on\n');
  postgres = await externalPostgres(dataDir);
  await succeeds(['migrate'], { env: { DATABASE_URL: postgres.url } });
});

async function databaseOf(user, rights) {
  await query(postgres.superuserUrl, `CREATE ROLE "${user}" LOGIN ${rights} PASSWORD 'secret'`);
  await query(postgres.superuserUrl, `CREATE DATABASE "${user}" OWNER "${user}"`);
  return `postgresql://${user}:secret@${new URL(postgres.url).host}/${user}`;
}

test("a second deployment on the server gets a role of its own, which cannot read the first's tables", async () => {
  const url = await databaseOf('second', 'CREATEROLE');
  const deployment = await new SingleProcess({ DATABASE_URL: `${url}?sslmode=require` }).start();
  deployment.env.DATABASE_URL = url;
  await (await deployment.tenant()).expectAllToWork();
  const [{ role }] = await deployment.sql(
    `SELECT grantee AS role FROM information_schema.table_privileges WHERE table_name = 'packs' AND grantee <> 'second'`,
  );
  await expect(query(url.replace(/second$/, 'packwatch'), `SET ROLE ${role}; SELECT FROM packs`)).rejects.toThrow(
    'permission denied for table packs',
  );
  expect(
    await deployment.sql(
      `SELECT DISTINCT ssl FROM pg_stat_ssl JOIN pg_stat_activity USING (pid) WHERE usename = 'second' AND application_name <> ''`,
    ),
  ).toEqual([{ ssl: true }]);
});

test('a user without CREATEROLE is told what to have run, and that is enough', async () => {
  const env = { DATABASE_URL: await databaseOf('plain-user', '') };
  const { status, stderr } = await packwatch(['migrate'], { env });
  expect([status, stderr]).toEqual([1, oneLine('Have an administrator run this')]);
  await query(postgres.superuserUrl, /CREATE ROLE.*/.exec(stderr)[0]);
  const deployment = new SingleProcess(env);
  await deployment.run(['restore', 'test/fixtures/v1/backup.gz']);
  await (await (await deployment.start()).tenant()).expectAllToWork();
});

test("sslmode has libpq's meanings", async () => {
  const strangers = selfSigned(scratchDir(), 'stranger');
  const outcome = async (parameters, host = '127.0.0.1', url = postgres.url) => {
    const client = await connect(await settled(`${url.replace('127.0.0.1', host)}?${parameters}`));
    const { rows } = await client
      .query('SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()')
      .finally(() => client.end());
    return rows[0].ssl ? 'encrypted' : 'plain';
  };
  const told = (...how) =>
    outcome(...how).catch(({ message }) => message.replace(/^Cannot connect to Postgres at \S+ /, ''));
  const cases = [
    ['', 'encrypted'],
    ['sslmode=disable', 'plain'],
    ['sslmode=allow', 'plain'],
    ['sslmode=prefer', 'encrypted'],
    ['sslmode=require', 'encrypted'],
    [`sslmode=require&sslrootcert=${strangers}`, expect.stringMatching(/self.signed/)],
    [`sslmode=verify-ca&sslrootcert=${ownCertificate}`, 'encrypted'],
    [`sslmode=verify-ca&sslrootcert=${strangers}`, expect.stringMatching(/self.signed/)],
    [`sslmode=verify-full&sslrootcert=${ownCertificate}`, expect.stringMatching(/IP.*does not match/)],
    ['sslmode=verify-full', expect.stringMatching(/self.signed/)],
    ['sslrootcert=system', expect.stringMatching(/self.signed/)],
    ['sslmode=verify-ca&sslrootcert=nowhere.crt', expect.stringContaining('nowhere.crt')],
    ['sslmode=yes', expect.stringMatching(/^sslmode must be one of/)],
  ];
  expect(await Promise.all(cases.map(async ([parameters]) => [parameters, await told(parameters)]))).toEqual(cases);
  expect(await told(`sslmode=verify-full&sslrootcert=${ownCertificate}`, 'localhost')).toBe('encrypted');

  const { url } = await externalPostgres();
  expect([await told('sslmode=prefer', undefined, url), await told('sslmode=require', undefined, url)]).toEqual([
    'plain',
    'The server does not support SSL connections',
  ]);
});
