import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { CONNECT_TIMEOUT_MS, connect, isPooled } from './connection.js';
import type { Database } from './database.js';

/** A pooler in transaction mode takes LISTEN without a word, and then delivers nothing. */
export async function checkSessions(database: Database, sessionUrl: string): Promise<void> {
  const isSeparate = sessionUrl !== database.url;
  const listener = await connect(sessionUrl);
  try {
    if (!isSeparate && !(await isPooled(listener))) return;
    const channel = `probe_${randomUUID().replaceAll('-', '')}`;
    await listener.query(`LISTEN ${channel}`);
    const heard = once(listener, 'notification', { signal: AbortSignal.timeout(CONNECT_TIMEOUT_MS) }).then(
      () => true,
      () => false,
    );
    await database.acrossTenants(`NOTIFY ${channel}`);
    if (await heard) return;
    throw new Error(
      isSeparate
        ? 'DATABASE_DIRECT_URL must lead to the database of DATABASE_URL, and not through a pooler in transaction mode.'
        : 'DATABASE_URL leads to a pooler in transaction mode, and this role needs a session. Set DATABASE_DIRECT_URL to Postgres itself.',
    );
  } finally {
    await listener.end();
  }
}
