import { log } from '#config/log.js';
import type { Tx } from '#database/database.js';
import { isTransient } from '#database/errors.js';
import type { Progress } from '#history/progress.js';

/** The results of the packs for which `work` gives one. It must write nothing, so that a failure leaves no trace. */
export async function unlessFailing<Item extends { progress: Progress }, Result>(
  tx: Tx,
  items: readonly Item[],
  work: (item: Item) => Promise<Result | null> | Result | null | undefined,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const item of items) {
    await tx.keepAlive();
    try {
      const result = await work(item);
      if (result) results.push(result);
    } catch (error) {
      if (isTransient(error)) throw error;
      const about = { tenantId: tx.tenantId, packId: item.progress.packId, err: error };
      log.warn(about, 'A pack could not simply go on, and is tried again by itself');
    }
  }
  return results;
}
