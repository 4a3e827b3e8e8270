import { randomUUID } from 'node:crypto';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { parse } from 'yaml';
import { createTenant } from '#auth/keys.js';
import { Database } from '#database/database.js';
import { EmbeddedPostgres, freePort } from '#database/embedded/embedded-postgres.js';
import { Child, eventually, serve, succeeds } from './processes.js';
import { beforeRemoval, scratchDir } from './scratch.js';
import { Tenant } from './tenant.js';
import { QUICK_SETTINGS, SHARED_SETTINGS } from './programs.js';

export const COMPOSE = parse(readFileSync('docker-compose.yml', 'utf8'), { merge: true });

export async function query(url, text, values) {
  const client = new pg.Client(url).on('error', () => undefined);
  await client.connect();
  return client.query(text, values).finally(() => client.end());
}

/** A data directory with an empty database, which saves its first start the `initdb`. */
export function preparedDataDir() {
  const dataDir = scratchDir();
  cpSync(process.env.TEST_DATA_TEMPLATE, dataDir, { recursive: true });
  return dataDir;
}

/** A Postgres that Packwatch did not start, whose owner is no superuser, as with a managed database. */
export async function externalPostgres(dataDir = preparedDataDir()) {
  const postgres = await EmbeddedPostgres.start(dataDir);
  beforeRemoval(() => postgres.stop());
  return {
    dataDir,
    superuserUrl: postgres.url,
    url: `postgresql://owner:secret@${new URL(postgres.url).host}/packwatch`,
  };
}

export function postmaster(dataDir) {
  const lines = readFileSync(join(dataDir, 'postgres', 'postmaster.pid'), 'utf8').split('\n');
  return { pid: Number(lines[0]), port: Number(lines[3]) };
}

class Deployment {
  run(args) {
    return succeeds([...args, '--data-dir', this.dataDir], { env: this.env });
  }

  async tenant(name = `tenant-${randomUUID()}`) {
    const database = new Database(this.databaseUrl);
    const { tenant, keys } = await createTenant(database, name).finally(() => database.close());
    return Object.assign(new Tenant(this, name, keys), { id: tenant.id });
  }

  /** As the database's owner. */
  async sql(text, values) {
    return (await query(this.databaseUrl, text, values)).rows;
  }
}

/** One process with the embedded database, and queues on it. */
export class SingleProcess extends Deployment {
  constructor(env = {}, dataDir = preparedDataDir()) {
    super();
    Object.assign(this, { env: { ...QUICK_SETTINGS, ...env }, dataDir });
  }

  async start(...flags) {
    this.server = await serve(['serve', '--port', 0, '--data-dir', this.dataDir, ...flags], this.env);
    this.api = this.ingest = this.server;
    this.apiUrl = this.ingestUrl = this.server.url;
    return this;
  }

  get databaseUrl() {
    if (this.env.DATABASE_URL) return this.env.DATABASE_URL;
    return `postgresql://packwatch:${readFileSync(join(this.dataDir, 'postgres.password'), 'utf8')}@127.0.0.1:${postmaster(this.dataDir).port}/postgres`;
  }

  get logs() {
    return this.server.stderr;
  }
}

class Shared extends SingleProcess {
  printed(stream) {
    return readFileSync(join(this.dataDir, stream), 'utf8');
  }

  get logs() {
    return this.printed('stderr');
  }
}

/** One for the whole run. A test on it works in tenants of its own, and changes nothing that is not theirs. */
export async function sharedDeployment() {
  const shared = new Shared(SHARED_SETTINGS, process.env.TEST_SHARED_DIR);
  const [, url] = await eventually(() => /listening on (\S+)/.exec(shared.printed('stdout'))).catch(() => {
    throw new Error(`The shared deployment did not start: ${shared.logs}`);
  });
  return Object.assign(shared, { apiUrl: url, ingestUrl: url });
}

/** The compose file's commands and environment, run as processes on loopback. */
export class Composed extends Deployment {
  started = [];

  constructor(env = {}) {
    super();
    this.given = { ...QUICK_SETTINGS, ...env };
  }

  async start() {
    const postgres = await externalPostgres();
    Object.assign(this, { dataDir: postgres.dataDir, databaseUrl: postgres.url, redisPort: await freePort() });
    const variables = { POSTGRES_PASSWORD: 'secret', REDIS_PASSWORD: 'secret', ...this.given };
    this.fill = (text) =>
      text
        .replace(/\$\{(\w+):[?-][^}]*\}/g, (_, name) => variables[name] ?? '')
        .replace('//packwatch:', '//owner:')
        .replace('postgres:5432', new URL(postgres.url).host)
        .replace('redis:6379', `127.0.0.1:${this.redisPort}`)
        .replace('9464', '0')
        .replace('0.0.0.0', '127.0.0.1');
    this.env = {
      ...Object.fromEntries(
        Object.entries(COMPOSE.services.api.environment).map(([name, value]) => [name, this.fill(value)]),
      ),
      ...this.given,
    };
    await this.startRedis();
    [this.api, this.ingest, this.worker] = await Promise.all(
      ['api', 'ingest', 'worker'].map((service) => this.startService(service)),
    );
    [this.apiUrl, this.ingestUrl] = [this.api.url, this.ingest.url];
    return this;
  }

  async startRedis() {
    const [program, ...args] = COMPOSE.services.redis.command.map(this.fill);
    this.redis = new Child(program, [...args, '--bind', '127.0.0.1', '--port', String(this.redisPort)], {
      cwd: scratchDir(),
    });
    await this.redis.printed(/Ready to accept/);
  }

  async startService(service, port = 0) {
    const child = await serve([...COMPOSE.services[service].command.map(this.fill), '--port', port], this.env);
    this.started.push(child);
    return child;
  }

  get logs() {
    return this.started.map(({ stderr }) => stderr).join('');
  }
}

/** For the tests of the queue, which run on both of its backends. */
export const startDeployment = (env) =>
  (globalThis.QUEUE_BACKEND === 'redis' ? new Composed(env) : new SingleProcess(env)).start();
