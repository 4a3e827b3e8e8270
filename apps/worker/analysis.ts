import { randomUUID } from 'node:crypto';
import { reconcileAlerts, RECENT_MS } from '#alerts/reconcile.js';
import { endSilence, silentAtOf } from '#alerts/silence.js';
import type { Episode } from '#estimator/judge/alert.js';
import { PreparedSpec } from '#estimator/spec/prepared-spec.js';
import { absorb, type Absorbed } from '#history/absorb.js';
import { Chunks, decodeOrSetAside, END_OF_TIME_MS, type Page } from '#history/chunks.js';
import type { Tx } from '#database/database.js';
import { SAMPLE_WEIGHT, takeEntries } from '#history/inbox.js';
import { lockPack, readProgress, revivePack, saveProgress, type Progress } from '#history/progress.js';
import { publishedBy, type Published } from '#history/states/store.js';
import { recheckTrips } from '#fleet/trips.js';
import { lastTimeMs, rowCountOf, sliceTimes, type Frame } from '#telemetry/frame.js';
import { resume } from './resume.js';
import type { Run } from './run.js';
import { rowsOf, saveRows } from './save-output.js';

/** A job does about this much and then queues itself again, so that no pack holds a worker for long. */
export const WEIGHT_PER_JOB = 900_000;

export interface Outcome {
  /** `inbox`: more has arrived than one job takes. `stored`: stored samples wait to be analysed. */
  more: 'inbox' | 'stored' | null;
  deliveryIds: string[];
}

/** Moves the pack's inbox into its raw chunks. */
async function store(tx: Tx, packId: string, progress: Progress): Promise<Absorbed & { mayHaveMore: boolean }> {
  const { byPack, mayHaveMore } = await takeEntries(tx, [packId], WEIGHT_PER_JOB);
  const entries = byPack.get(packId) ?? [];
  const lastReceivedAt = entries.at(-1)?.receivedAt;
  const arrivals: Frame[] = [];
  for (const { data } of entries) {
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

/** The next stored samples, as many as one job takes. */
function nextPage(tx: Tx, { packId, cellCount, probeCount }: Progress, afterMs: number): Promise<Page> {
  const rows = Math.ceil(WEIGHT_PER_JOB / (SAMPLE_WEIGHT + cellCount + probeCount));
  return new Chunks(tx, 'raw_chunks', packId).load(afterMs + 1, END_OF_TIME_MS, rows);
}

/** In mid-replay an open episode is not told: the stored alert knows more of it than the estimator does yet. */
export function episodesToTell(run: Run, isReplaying: boolean, withAllActive: boolean): Episode[] {
  const changed = run.estimator.takeAlerts();
  if (isReplaying) return changed.filter(({ clearedAtMs }) => clearedAtMs !== null);
  const isListed = (episode: Episode): boolean =>
    changed.some(({ key, raisedAtMs }) => key === episode.key && raisedAtMs === episode.raisedAtMs);
  return [...changed, ...(withAllActive ? run.estimator.activeAlerts().filter((episode) => !isListed(episode)) : [])];
}

async function analyse(
  tx: Tx,
  packId: string,
  spec: PreparedSpec,
  progress: Progress,
  absorbed: Absorbed,
  storedBeforeMs: number | null,
): Promise<{ published: Published | null; rowCount: number; deliveryIds: string[] }> {
  const wasRecent = Date.now() - (progress.analysedUntilMs ?? 0) < RECENT_MS;
  const run = await resume(tx, spec, progress, absorbed.changedFromMs);
  // No reading back is needed where the estimator stands just before the samples that have come in.
  const standsBefore = run.timeMs === storedBeforeMs && absorbed.changedFromMs === Infinity;
  const { frames, nextMs } = standsBefore
    ? { frames: absorbed.appended, nextMs: null }
    : await nextPage(tx, progress, run.timeMs ?? 0);
  const isAtEnd = nextMs === null;
  const output = await run.take(tx, packId, frames);
  await saveRows(tx, [rowsOf(run, output, progress, { savesLatest: true, hadSession: true })]);
  progress.lineage = randomUUID();

  // The last stored samples may have been lost to a damaged chunk.
  if (isAtEnd) progress.storedUntilMs = run.timeMs;
  const latestMs = run.timeMs ?? 0;
  const endsReplay = progress.replayUntilMs !== null && (isAtEnd || latestMs >= progress.replayUntilMs);
  if (endsReplay) progress.replayUntilMs = null;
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
  return { published: isReplaying ? null : publishedBy(run.estimator), rowCount: rowCountOf(frames), deliveryIds };
}

/** One job's share of any work that a pack may have, in one transaction. It ends on a checkpoint. */
export async function workOnPack(tx: Tx, packId: string): Promise<Outcome> {
  await lockPack(tx, packId);
  let progress = await readProgress(tx, packId);
  if (!progress) {
    await revivePack(tx, packId);
    progress = await readProgress(tx, packId);
  }
  if (!progress || (progress.retryAt?.getTime() ?? 0) > Date.now()) return { more: null, deliveryIds: [] };
  const spec = progress.spec && new PreparedSpec(progress.spec);
  const { storedUntilMs: storedBeforeMs, lastContactAt: contactBefore } = progress;
  const absorbed = await store(tx, packId, progress);
  const isBehind = (): boolean =>
    progress.storedUntilMs !== progress.analysedUntilMs || progress.replayUntilMs !== null;
  const hasWork =
    progress.isBehind ||
    isBehind() ||
    absorbed.changedFromMs < Infinity ||
    progress.specRevision !== progress.analysedRevision;
  if (!hasWork && progress.lastContactAt === contactBefore) return { more: null, deliveryIds: [] };

  const { published, rowCount, deliveryIds } =
    spec && hasWork
      ? await analyse(tx, packId, spec, progress, absorbed, storedBeforeMs)
      : { published: null, rowCount: rowCountOf(absorbed.appended), deliveryIds: [] };
  progress.analysedRevision = progress.specRevision;
  const heat = published ? published.doubtedHeat : progress.doubtedHeat;
  const silentAt = spec && progress.lastContactAt && silentAtOf(spec.pack.limits, progress.lastContactAt, heat);
  await saveProgress(tx, [{ progress, silentAt, rowCount, published }]);
  if (published) await recheckTrips(tx, [progress.vehicleId]);
  return { more: absorbed.mayHaveMore ? 'inbox' : spec && isBehind() ? 'stored' : null, deliveryIds };
}
