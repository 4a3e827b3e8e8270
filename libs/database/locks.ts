/** A change of schema that waits for a lock makes every later reader wait behind it. So it gives up, and tries later. */
export const GIVE_WAY = `SET LOCAL lock_timeout = '200ms'`;

/** A lock timed out, or lost a deadlock. */
export const gaveWay = (error: unknown): boolean =>
  ['55P03', '40P01'].includes((error as { code?: string }).code ?? '');
