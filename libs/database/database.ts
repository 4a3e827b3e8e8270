import pg from 'pg';
import { warnOccasionally } from '#config/log.js';
import { RefusedError } from './errors.js';

const CONNECT_TIMEOUT_MS = 5000;
const STATEMENT_TIMEOUT_MS = 60_000;
const UUID = /^[0-9a-f-]{36}$/;
const UNSTORABLE_TEXT_CODES = ['22021', '22P05'];

/** Sample times and counts are bigints, all well inside a double's exact range. */
const types = new pg.TypeOverrides();
types.setTypeParser(pg.types.builtins.INT8, Number);

export interface Sql {
  query<Row = void>(text: string, values?: unknown[]): Promise<Row[]>;
}

/** A transaction that row-level security confines to one tenant. In its statements, `$1` is that tenant. */
export interface Tx extends Sql {
  tenantId: string;
  /** As `query`, with the plan kept. For fixed statements on hot paths. */
  prepared<Row = void>(text: string, values?: unknown[]): Promise<Row[]>;
}

const statementNames = new Map<string, string>();

async function run<Row>(
  client: pg.Pool | pg.PoolClient,
  text: string,
  values: unknown[] | undefined,
  isPrepared = false,
): Promise<Row[]> {
  if (isPrepared && !statementNames.has(text)) statementNames.set(text, `s${statementNames.size}`);
  try {
    return (await client.query({ text, values, name: isPrepared ? statementNames.get(text) : undefined }))
      .rows as Row[];
  } catch (error) {
    if (UNSTORABLE_TEXT_CODES.includes((error as pg.DatabaseError).code ?? ''))
      throw new RefusedError('Text must not contain the NUL character.');
    throw error;
  }
}

function openPool(config: pg.PoolConfig): pg.Pool {
  const pool = new pg.Pool({
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    keepAlive: true,
    application_name: 'packwatch',
    ...config,
  });
  // A connection that breaks between two statements fails the next one; without a listener it would end the process.
  pool.on('connect', (client) => client.on('error', () => undefined));
  return pool.on('error', (error) => warnOccasionally('A database connection broke', error));
}

async function transact<Result>(
  pool: pg.Pool,
  begin: string,
  work: (client: pg.PoolClient) => Promise<Result>,
): Promise<Result> {
  const client = await pool.connect();
  try {
    await client.query(begin);
    const result = await work(client);
    await client.query('COMMIT');
    client.release();
    return result;
  } catch (error) {
    client.release(
      await client.query('ROLLBACK').then(
        () => false,
        () => true,
      ),
    );
    throw error;
  }
}

export interface DatabaseOptions {
  connections?: number;
  /** A process that freezes in a transaction loses it, and its locks, after this long. */
  idleTransactionMs?: number;
}

export class Database {
  /** Runs as a role that cannot bypass row-level security. */
  readonly tenantPool: pg.Pool;
  private readonly ownerPool: pg.Pool;

  constructor(
    readonly url: string,
    { connections = 10, idleTransactionMs = 30_000 }: DatabaseOptions = {},
  ) {
    const address = new URL(url);
    const given = address.searchParams.get('options') ?? '';
    address.searchParams.delete('options');
    const shared = { connectionString: address.href, types, idle_in_transaction_session_timeout: idleTransactionMs };
    // Compiling a plan takes longer than any of these statements runs.
    const options = `${given} -c jit=off -c timezone=UTC`;
    this.tenantPool = openPool({
      ...shared,
      max: connections,
      options: `${options} -c role=packwatch_tenant`,
      statement_timeout: STATEMENT_TIMEOUT_MS,
      query_timeout: STATEMENT_TIMEOUT_MS + CONNECT_TIMEOUT_MS,
    });
    this.ownerPool = openPool({ ...shared, max: 3, options });
  }

  inTenant<Result>(
    tenantId: string,
    work: (tx: Tx) => Promise<Result>,
    isolation: 'READ COMMITTED' | 'REPEATABLE READ' = 'READ COMMITTED',
  ): Promise<Result> {
    if (!UUID.test(tenantId)) throw new TypeError('A tenant id is a UUID.');
    return transact(
      this.tenantPool,
      `BEGIN ISOLATION LEVEL ${isolation}; SET LOCAL packwatch.tenant = '${tenantId}'`,
      (client) =>
        work({
          tenantId,
          query: (text, values = []) => run(client, text, [tenantId, ...values]),
          prepared: (text, values = []) => run(client, text, [tenantId, ...values], true),
        }),
    );
  }

  /** Across tenants: only for finding a key's tenant, finding due work, and the operator's own commands. */
  acrossTenants<Row = void>(text: string, values?: unknown[]): Promise<Row[]> {
    return run(this.ownerPool, text, values);
  }

  asOwner<Result>(work: (sql: Sql) => Promise<Result>): Promise<Result> {
    return transact(this.ownerPool, 'BEGIN', (client) => work({ query: (text, values) => run(client, text, values) }));
  }

  async close(): Promise<void> {
    await Promise.all([this.tenantPool.end(), this.ownerPool.end()]);
  }
}

const snakeCase = (name: string): string => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

/** A select list that gives each column its camel-case name. */
export const selectList = (fields: readonly string[], table?: string): string =>
  fields.map((field) => `${table ? `${table}.` : ''}${snakeCase(field)} AS "${field}"`).join(', ');

export const columnList = (fields: readonly string[]): string => fields.map(snakeCase).join(', ');

/** Rows as JSON for `json_populate_recordset`, keyed by column. */
export const recordset = (rows: readonly object[]): string =>
  JSON.stringify(
    rows.map((row) => Object.fromEntries(Object.entries(row).map(([field, value]) => [snakeCase(field), value]))),
  );

/** The `SET` list of an upsert that takes every one of these fields from the new row. */
export const takeExcluded = (fields: readonly string[]): string =>
  fields.map((field) => `${snakeCase(field)} = excluded.${snakeCase(field)}`).join(', ');

/** Buffers end to end, with where each starts: one binary parameter, where an array would travel as hex text. */
export function concatenated(buffers: readonly Uint8Array[]): [starts: number[], lengths: number[], all: Buffer] {
  let end = 0;
  return [
    buffers.map(({ length }) => (end += length) - length),
    buffers.map(({ length }) => length),
    Buffer.concat(buffers),
  ];
}
