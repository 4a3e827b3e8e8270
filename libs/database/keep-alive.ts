import type { Tx } from './database.js';

/** Far under the shortest idle limit, since the jobs of one thread wait for each other. */
const LONGEST_SILENCE_MS = 50;
const heardAtMs = new WeakMap<Tx, number>();

/**
 * For calling between the steps of a long computation. Postgres ends a transaction that stays idle, to free the locks
 * of a frozen process. Without this, a slow one would lose its work too, at every attempt.
 */
export async function keepAlive(tx: Tx): Promise<void> {
  const lastMs = heardAtMs.get(tx);
  if (lastMs !== undefined) {
    if (performance.now() - lastMs < LONGEST_SILENCE_MS) return;
    await tx.script('SELECT');
  }
  heardAtMs.set(tx, performance.now());
}
