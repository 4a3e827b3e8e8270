/** What was asked of the stored data cannot be done. The message says why, and is safe to show. */
export class RefusedError extends Error {}

export class NotFoundError extends RefusedError {
  constructor(what: string, id: string) {
    super(`There is no ${what} ${JSON.stringify(id)}.`);
  }
}

/** Connection, rollback, resource, lock and shutdown errors of Postgres, and those of the network. */
const TRANSIENT_CODES = /^(08|25P03|40|53|55P03|57|E[A-Z_]+$|P100|P2024|P2028)/;
const TRANSIENT_MESSAGES =
  /connection terminated|timeout exceeded|read timeout|not queryable|reach database server|accepting connections/i;

/** The database was away or busy: the same work may well succeed next time. */
export function isTransient(error: unknown): boolean {
  const { code = '', message = '' } = error as { code?: string; message?: string };
  return (TRANSIENT_CODES.test(code) && !code.startsWith('ERR_')) || TRANSIENT_MESSAGES.test(message);
}
