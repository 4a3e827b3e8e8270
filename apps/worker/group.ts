import { randomUUID } from 'node:crypto';
import { reconcileAlerts, RECENT_MS } from '#alerts/reconcile.js';
import { silentAtOf } from '#alerts/silence.js';
import type { Tx } from '#database/database.js';
import { isTransient } from '#database/errors.js';
import type { Episode } from '#estimator/judge/alert.js';
import { recheckTrips } from '#fleet/trips.js';
import { checkpointsAt } from '#history/checkpoints.js';
import { encodedByMonth, insertChunks, type EncodedChunk } from '#history/chunks.js';
import { returnEntries, takeEntries, type TakenEntry } from '#history/inbox.js';
import { monthStartMs } from '#history/months.js';
import { holdProgress, saveProgress, specsOf, tryLockPacks, type Advance, type Progress } from '#history/progress.js';
import { publishedBy } from '#history/states/store.js';
import { decodeChunk } from '#telemetry/chunk/codec.js';
import { firstTimeMs, lastTimeMs, rowCountOf, type Frame } from '#telemetry/frame.js';
import { mergeFrames } from '#telemetry/merge.js';
import { episodesToTell, WEIGHT_PER_JOB } from './analysis.js';
import { catchUp } from './catch-up.js';
import type { RunCache } from './run-cache.js';
import { Run } from './run.js';
import { rowsOf, saveRows, type Rows } from './save-output.js';

/** A pack that had to be restored is checkpointed once it lies this far beyond, where running them again costs as much. */
const MOST_UNSAVED_SAMPLES = 40;

export interface GroupOutcome {
  /** These need more than going on, and get a job each. */
  apart: string[];
  /** Somebody else had them in hand. */
  busy: string[];
  unfinished: string[];
  deliveryIds: string[];
  /** For the cache, once the transaction is committed. */
  runs: { progress: Progress; run: Run }[];
}

interface Arrival {
  progress: Progress;
  entries: TakenEntry[];
  frames: Frame[];
}

interface Ready extends Arrival {
  run: Run;
  /** Of a run that was restored: the samples that its checkpoint held. */
  savedCount?: number;
}

const onlyGoesOn = (progress: Progress): boolean =>
  progress.hasSpec &&
  progress.specRevision === progress.analysedRevision &&
  !progress.isBehind &&
  !progress.isSilent &&
  progress.retryAt === null;

/** What goes wrong here goes wrong again in the pack's own job, which reports it. */
async function unlessFailing<Item, Result>(
  tx: Tx,
  items: readonly Item[],
  work: (item: Item) => Promise<Result> | Result | null | undefined,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const item of items) {
    await tx.keepAlive();
    try {
      const result = await work(item);
      if (result) results.push(result);
    } catch (error) {
      if (isTransient(error)) throw error;
    }
  }
  return results;
}

/** Null unless all of it comes after all that is stored. */
function arrivalOf(progress: Progress, entries: TakenEntry[]): Arrival | null {
  const frames = [...mergeFrames(entries.map(({ data }) => decodeChunk(data)))];
  const isNew = firstTimeMs(frames[0]) > Math.max(progress.storedUntilMs ?? 0, progress.rawKeptFromMs - 1);
  return isNew ? { progress, entries, frames } : null;
}

async function restored(tx: Tx, arrivals: Arrival[], cache: RunCache): Promise<Ready[]> {
  if (arrivals.length === 0) return [];
  const packs = arrivals.map(({ progress }) => progress);
  const specs = await specsOf(
    tx,
    packs.map(({ packId }) => packId),
  );
  const texts = new Map(specs.flatMap(({ text, packIds }) => packIds.map((packId) => [packId, text])));
  const checkpoints = new Map((await checkpointsAt(tx, packs)).map((checkpoint) => [checkpoint.packId, checkpoint]));
  return unlessFailing(tx, arrivals, (arrival) => {
    const { packId, savedUntilMs } = arrival.progress;
    const [spec, checkpoint] = [cache.specOf(texts.get(packId) ?? ''), checkpoints.get(packId)];
    const run = savedUntilMs === 0 ? Run.fresh(spec) : checkpoint && Run.resume(spec, checkpoint);
    return run && { ...arrival, run, savedCount: run.estimator.sampleCount };
  });
}

async function withRuns(tx: Tx, arrivals: Arrival[], cache: RunCache): Promise<Ready[]> {
  const [cached, missing]: [Ready[], Arrival[]] = [[], []];
  for (const arrival of arrivals) {
    const run = cache.take(tx.tenantId, arrival.progress);
    if (run) cached.push({ ...arrival, run });
    else missing.push(arrival);
  }
  return catchUp(tx, [...cached, ...(await restored(tx, missing, cache))]);
}

function rawChunksOf({ progress: { packId }, entries, frames: [frame, ...more] }: Arrival): EncodedChunk[] {
  // The usual request is stored as it came.
  const isAsItCame = entries.length === 1 && lastTimeMs(frame) < monthStartMs(firstTimeMs(frame), 1);
  return isAsItCame ? [{ packId, frame, data: entries[0].data }] : encodedByMonth(packId, [frame, ...more], 'brief');
}

interface Analysed extends Advance {
  run: Run;
  raw: EncodedChunk[];
  rows: Rows;
  episodes: Episode[];
}

async function analysed(tx: Tx, ready: Ready): Promise<Analysed> {
  const { progress, entries, frames, run, savedCount = Infinity } = ready;
  const [beforeMs, hadSession] = [run.timeMs ?? 0, run.estimator.openSession() !== null];
  const output = await run.take(tx, progress.packId, frames);
  const savesLatest = run.estimator.sampleCount - savedCount >= MOST_UNSAVED_SAMPLES;
  const rows = rowsOf(run, output, progress, { savesLatest, hadSession });
  const published = publishedBy(run.estimator);
  const lastContactAt = entries[entries.length - 1].receivedAt;
  Object.assign(progress, { storedUntilMs: run.timeMs, lastContactAt, lineage: progress.lineage ?? randomUUID() });
  for (const { cellCount, probeCount } of frames) {
    progress.cellCount = Math.max(progress.cellCount, cellCount);
    progress.probeCount = Math.max(progress.probeCount, probeCount);
  }
  const turnsRecent = Date.now() - beforeMs >= RECENT_MS && Date.now() - (run.timeMs ?? 0) < RECENT_MS;
  return {
    progress,
    published,
    silentAt: silentAtOf(run.spec.pack.limits, lastContactAt, published?.doubtedHeat),
    rowCount: rowCountOf(frames),
    run,
    raw: rawChunksOf(ready),
    rows,
    episodes: episodesToTell(run, false, turnsRecent),
  };
}

/**
 * The usual work of many packs, in one transaction and a fixed number of statements: new samples that follow the stored
 * ones. A pack with anything else is left as it was.
 */
export async function workOnGroup(tx: Tx, packIds: readonly string[], cache: RunCache): Promise<GroupOutcome> {
  const locked = await tryLockPacks(tx, packIds);
  const held = await holdProgress(tx, locked);
  const plain = held.filter(onlyGoesOn);
  const plainIds = plain.map(({ packId }) => packId);
  const { byPack, mayHaveMore } = await takeEntries(tx, plainIds, WEIGHT_PER_JOB);
  const arrivals = await unlessFailing(tx, plain, (progress) => {
    const entries = byPack.get(progress.packId);
    return entries && arrivalOf(progress, entries);
  });
  const done = await unlessFailing(tx, await withRuns(tx, arrivals, cache), (ready) => analysed(tx, ready));

  for (const { progress } of done) byPack.delete(progress.packId);
  await returnEntries(tx, [...byPack.values()].flat());
  await insertChunks(
    tx,
    'raw_chunks',
    done.flatMap(({ raw }) => raw),
    false,
  );
  await saveRows(
    tx,
    done.map(({ rows }) => rows),
  );
  const deliveryIds: string[] = [];
  for (const { progress, episodes, run } of done)
    deliveryIds.push(...(await reconcileAlerts(tx, progress.packId, { episodes, latestMs: run.timeMs ?? 0 })));
  await saveProgress(tx, done);
  await recheckTrips(
    tx,
    done.map(({ progress }) => progress.vehicleId),
  );

  const resting = held.filter(({ retryAt }) => (retryAt?.getTime() ?? 0) > Date.now()).map(({ packId }) => packId);
  const needsNoJob = new Set([...plainIds.filter((id) => !byPack.has(id)), ...resting]);
  return {
    apart: locked.filter((id) => !needsNoJob.has(id)),
    busy: packIds.filter((id) => !locked.includes(id)),
    unfinished: mayHaveMore ? plainIds.filter((id) => !byPack.has(id)) : [],
    deliveryIds,
    runs: done,
  };
}
