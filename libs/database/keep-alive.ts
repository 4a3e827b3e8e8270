import type pg from 'pg';

/** Many, since the jobs of one thread wait for each other. */
const SIGNS_PER_IDLE_LIMIT = 20;

/** Makes a statement whenever it is called with a share of the idle limit gone since its last. */
export function keepingAlive(client: pg.ClientBase, idleLimitMs: number): () => Promise<void> {
  let heardAtMs = performance.now();
  return async () => {
    if (performance.now() - heardAtMs < idleLimitMs / SIGNS_PER_IDLE_LIMIT) return;
    await client.query('SELECT');
    heardAtMs = performance.now();
  };
}
