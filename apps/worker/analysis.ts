import { reconcileAlerts, RECENT_MS } from '#alerts/reconcile.js';
import { endSilence, silentAtOf } from '#alerts/silence.js';
import type { Episode } from '#estimator/faults/alert.js';
import type { PackSpec } from '#estimator/spec.js';
import { absorb, type Absorbed } from '#history/absorb.js';
import { saveCheckpoint } from '#history/checkpoints.js';
import { Chunks, decodeOrSetAside, END_OF_TIME_MS } from '#history/chunks.js';
import type { Tx } from '#database/database.js';
import { SAMPLE_WEIGHT, takeEntries } from '#history/inbox.js';
import { lockPack, readProgress, revivePack, saveProgress, type Progress, type Published } from '#history/progress.js';
import { saveRollups } from '#history/rollups/store.js';
import { saveSessions } from '#history/sessions.js';
import { recheckTrips } from '#fleet/trips.js';
import { lastTimeMs, sliceTimes, type Frame } from '#telemetry/frame.js';
import { mergeFrames } from '#telemetry/merge.js';
import { rollupOf } from '#history/rollups/roll-up.js';
import { resume } from './resume.js';
import type { Run } from './run.js';

/** A job does about this much and then queues itself again, so that no pack holds a worker for long. */
const WEIGHT_PER_JOB = 900_000;

export interface Outcome {
  /** `inbox`: more has arrived than one job takes. `stored`: stored samples wait to be analysed. */
  more: 'inbox' | 'stored' | null;
  deliveryIds: string[];
}

/** Moves the pack's inbox into its raw chunks. */
async function store(tx: Tx, packId: string, progress: Progress): Promise<Absorbed & { mayHaveMore: boolean }> {
  const { chunks, lastReceivedAt, mayHaveMore } = await takeEntries(tx, packId, WEIGHT_PER_JOB);
  const arrivals: Frame[] = [];
  for (const data of chunks) {
    const frame = await decodeOrSetAside(tx, packId, 'inbox', data);
    if (!frame) continue;
    arrivals.push(sliceTimes(frame, progress.rawKeptFromMs, END_OF_TIME_MS));
    progress.cellCount = Math.max(progress.cellCount, frame.cellCount);
    progress.probeCount = Math.max(progress.probeCount, frame.probeCount);
  }
  const absorbed = await absorb(new Chunks(tx, 'raw_chunks', packId), arrivals, progress.storedUntilMs);
  const last = absorbed.appended.at(-1);
  if (last) progress.storedUntilMs = lastTimeMs(last);
  // A gateway that only sends its last, hot sample again has not answered the doubt.
  const hasSpoken = lastReceivedAt && (last !== undefined || !progress.doubtedHeat);
  if (hasSpoken && progress.isSilent) await endSilence(tx, packId);
  if (hasSpoken) Object.assign(progress, { lastContactAt: lastReceivedAt, isSilent: false });
  return { ...absorbed, mayHaveMore };
}

/** Runs the estimator over the next stored samples. Returns whether it reached the last of them. */
async function advance(tx: Tx, packId: string, run: Run, progress: Progress): Promise<boolean> {
  const rows = WEIGHT_PER_JOB / (SAMPLE_WEIGHT + progress.cellCount + progress.probeCount);
  const { frames, nextMs } = await new Chunks(tx, 'raw_chunks', packId).load(
    (run.timeMs ?? 0) + 1,
    END_OF_TIME_MS,
    Math.ceil(rows),
  );
  run.take(frames);
  return nextMs === null;
}

async function saveRun(tx: Tx, packId: string, run: Run): Promise<void> {
  if (run.timeMs === null) return;
  await new Chunks(tx, 'estimate_chunks', packId).insert(mergeFrames(run.estimates), false);
  await saveRollups(tx, packId, [...run.finishedHours, ...(run.hour ? [rollupOf(run.hour)] : [])]);
  await saveSessions(tx, packId, run.estimator.takeSessions(), run.estimator.openSession());
  for (const checkpoint of [...run.checkpoints, run.checkpoint()]) await saveCheckpoint(tx, packId, checkpoint);
}

/** In mid-replay an open episode is not told: the stored alert knows more of it than the estimator does yet. */
function episodesToTell(run: Run, isReplaying: boolean, withAllActive: boolean): Episode[] {
  const changed = run.estimator.takeAlerts();
  if (isReplaying) return changed.filter(({ clearedAtMs }) => clearedAtMs !== null);
  const isListed = (episode: Episode): boolean =>
    changed.some(({ key, raisedAtMs }) => key === episode.key && raisedAtMs === episode.raisedAtMs);
  return [...changed, ...(withAllActive ? run.estimator.activeAlerts().filter((episode) => !isListed(episode)) : [])];
}

async function analyse(
  tx: Tx,
  packId: string,
  spec: PackSpec,
  progress: Progress,
  absorbed: Absorbed,
  storedBeforeMs: number | null,
): Promise<{ published: Published | null; deliveryIds: string[] }> {
  const wasRecent = Date.now() - (progress.analysedUntilMs ?? 0) < RECENT_MS;
  const run = await resume(tx, packId, spec, progress, absorbed.changedFromMs);
  let isAtEnd = true;
  // The usual case needs no reading back: the estimator stands just before the samples that have come in.
  if (run.timeMs === storedBeforeMs && absorbed.changedFromMs === Infinity) run.take(absorbed.appended);
  else isAtEnd = await advance(tx, packId, run, progress);
  await saveRun(tx, packId, run);

  // The last stored samples may have been lost to a damaged chunk.
  if (isAtEnd) progress.storedUntilMs = run.timeMs;
  const latestMs = run.timeMs ?? 0;
  const endsReplay = progress.replayUntilMs !== null && (isAtEnd || latestMs >= progress.replayUntilMs);
  if (endsReplay) progress.replayUntilMs = null;
  progress.analysedUntilMs = run.timeMs;
  const isReplaying = progress.replayUntilMs !== null;
  // A fault that began in buffered data pages when that data reaches the present.
  const turnsRecent = !wasRecent && Date.now() - latestMs < RECENT_MS;
  const episodes = episodesToTell(run, isReplaying, endsReplay || turnsRecent);
  const deliveryIds = await reconcileAlerts(tx, packId, {
    episodes,
    latestMs,
    replayFloorMs: endsReplay ? progress.rawKeptFromMs : undefined,
  });
  // Readers keep the state they had until a replay has caught up with it.
  const state = isReplaying ? null : run.estimator.state();
  return {
    published: state && { state, outlook: run.estimator.outlook(), sampleCount: run.estimator.usage().sampleCount },
    deliveryIds,
  };
}

/** One job's share of a pack's work, in one transaction. */
export async function workOnPack(tx: Tx, packId: string): Promise<Outcome> {
  await lockPack(tx, packId);
  let progress = await readProgress(tx, packId);
  if (!progress) {
    await revivePack(tx, packId);
    progress = await readProgress(tx, packId);
  }
  if (!progress || (progress.retryAt?.getTime() ?? 0) > Date.now()) return { more: null, deliveryIds: [] };
  const { spec, storedUntilMs: storedBeforeMs, lastContactAt: contactBefore } = progress;
  const absorbed = await store(tx, packId, progress);
  const isBehind = (): boolean =>
    progress.storedUntilMs !== progress.analysedUntilMs || progress.replayUntilMs !== null;
  const hasWork =
    isBehind() || absorbed.changedFromMs < Infinity || progress.specRevision !== progress.analysedRevision;
  if (!hasWork && progress.lastContactAt === contactBefore) return { more: null, deliveryIds: [] };

  const { published, deliveryIds } =
    spec && hasWork
      ? await analyse(tx, packId, spec, progress, absorbed, storedBeforeMs)
      : { published: null, deliveryIds: [] };
  progress.analysedRevision = progress.specRevision;
  const heat = published ? published.outlook.doubtedHeat : progress.doubtedHeat;
  const silentAt = spec && progress.lastContactAt && silentAtOf(spec, progress.lastContactAt, heat);
  await saveProgress(tx, packId, progress, silentAt, published);
  if (published && progress.vehicleId) await recheckTrips(tx, progress.vehicleId);
  return { more: absorbed.mayHaveMore ? 'inbox' : spec && isBehind() ? 'stored' : null, deliveryIds };
}
