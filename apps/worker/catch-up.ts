import type { Tx } from '#database/database.js';
import { chunksAfter } from '#history/latest-chunks.js';
import type { Progress } from '#history/progress.js';
import { decodeChunk } from '#telemetry/chunk/codec.js';
import { sliceTimes } from '#telemetry/frame.js';
import type { Run } from './run.js';
import { unlessFailing } from './unless-failing.js';

/**
 * Brings runs up to where their packs' analysis stands, over the stored samples, and writes nothing. Returns those that
 * arrive just there. The others, as after a damaged chunk, need a replay, which also reports what is wrong.
 */
export async function catchUp<Pack extends { progress: Progress; run: Run }>(
  tx: Tx,
  packs: readonly Pack[],
): Promise<Pack[]> {
  const isThere = ({ progress, run }: Pack): boolean => run.timeMs === progress.analysedUntilMs;
  const behind = packs.filter((pack) => !isThere(pack));
  if (behind.length === 0) return [...packs];
  const places = behind.map(({ progress, run }) => ({ packId: progress.packId, timeMs: run.timeMs ?? 0 }));
  const chunks = new Map(places.map(({ packId }) => [packId, [] as Buffer[]]));
  for (const { packId, data } of await chunksAfter(tx, places)) chunks.get(packId)?.push(data);
  const there = packs.filter(isThere);
  const arrived = await unlessFailing(tx, behind, async (pack) => {
    const { progress, run } = pack;
    for (const data of chunks.get(progress.packId) ?? []) {
      if (isThere(pack)) break;
      await run.catchUp(tx, sliceTimes(decodeChunk(data), (run.timeMs ?? 0) + 1, progress.analysedUntilMs ?? 0));
    }
    return isThere(pack) && run.estimator.sampleCount === progress.sampleCount ? pack : null;
  });
  return [...there, ...arrived];
}
