import type { Tx } from '#database/database.js';
import { isTransient } from '#database/errors.js';
import { chunksAfter } from '#history/latest-chunks.js';
import type { Progress } from '#history/progress.js';
import { decodeChunk } from '#telemetry/chunk/codec.js';
import { sliceTimes } from '#telemetry/frame.js';
import type { Run } from './run.js';

/**
 * Brings runs up to where their packs' analysis stands, over the stored samples, and writes nothing. Returns those that
 * arrive just there. The others, as after a damaged chunk, need a replay, which also reports what is wrong.
 */
export async function catchUp<Pack extends { progress: Progress; run: Run }>(
  tx: Tx,
  packs: readonly Pack[],
): Promise<Pack[]> {
  const isThere = ({ progress, run }: Pack): boolean => run.timeMs === progress.analysedUntilMs;
  const behind = new Map(packs.filter((pack) => !isThere(pack)).map((pack) => [pack.progress.packId, pack]));
  if (behind.size === 0) return [...packs];
  const failed = new Set<Pack>();
  const places = [...behind].map(([packId, { run }]) => ({ packId, timeMs: run.timeMs ?? 0 }));
  for (const { packId, data } of await chunksAfter(tx, places)) {
    const pack = behind.get(packId);
    if (!pack || failed.has(pack) || isThere(pack)) continue;
    try {
      const frame = sliceTimes(decodeChunk(data), (pack.run.timeMs ?? 0) + 1, pack.progress.analysedUntilMs ?? 0);
      await pack.run.catchUp(tx, frame);
    } catch (error) {
      if (isTransient(error)) throw error;
      failed.add(pack);
    }
  }
  const hasAll = ({ progress, run }: Pack): boolean =>
    !behind.has(progress.packId) || run.estimator.sampleCount === progress.sampleCount;
  return packs.filter((pack) => !failed.has(pack) && isThere(pack) && hasAll(pack));
}
