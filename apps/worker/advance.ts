import { randomUUID } from 'node:crypto';
import { reconcileAlerts, RECENT_MS, type Findings } from '#alerts/reconcile.js';
import { endSilence, silentAtOf } from '#alerts/silence.js';
import type { Tx } from '#database/database.js';
import type { Episode } from '#estimator/judge/alert.js';
import type { PreparedSpec } from '#estimator/spec/prepared-spec.js';
import { recheckTrips } from '#fleet/trips.js';
import { Chunks, END_OF_TIME_MS, insertChunks, type Page } from '#history/chunks.js';
import { SAMPLE_WEIGHT } from '#history/inbox.js';
import { saveProgress, type Advance, type Progress } from '#history/progress.js';
import { publishedBy, type Published } from '#history/states/store.js';
import { rowCountOf } from '#telemetry/frame.js';
import type { Arrival } from './arrival.js';
import type { Resumed } from './resume.js';
import type { Run } from './run.js';
import { rowsOf, saveRows, type Rows } from './save-output.js';

/** A job does about this much and then queues itself again, so that no pack holds a worker for long. */
export const WEIGHT_PER_JOB = 900_000;
/** A pack that had to be restored is checkpointed once it lies this far beyond, where running them again costs as much. */
const MOST_UNSAVED_SAMPLES = 40;

/** All that a job has made of one pack, ready to store. */
export interface Advanced extends Advance {
  arrival: Arrival;
  analysis: { run: Run; rows: Rows; findings: Findings } | null;
}

function silenceOf({ lastContactAt, doubtedHeat }: Progress, spec: PreparedSpec | null, shown: Published | null) {
  return spec && lastContactAt && silentAtOf(spec.pack.limits, lastContactAt, shown ? shown.doubtedHeat : doubtedHeat);
}

/** Of a pack with no spec, or with nothing new to analyse. */
export const storedOnly = (arrival: Arrival, spec: PreparedSpec | null): Advanced => ({
  progress: Object.assign(arrival.progress, { analysedRevision: arrival.progress.specRevision }),
  silentAt: silenceOf(arrival.progress, spec, null),
  rowCount: rowCountOf(arrival.appended),
  published: null,
  arrival,
  analysis: null,
});

/** The next samples, as many as one job takes. They are read back unless the run stands just before those that came. */
async function nextPage(tx: Tx, { progress, arrival, run }: Resumed): Promise<Page> {
  if (run.timeMs === arrival.storedBeforeMs && arrival.changedFromMs === Infinity)
    return { frames: arrival.appended, nextMs: null };
  const rows = Math.ceil(WEIGHT_PER_JOB / (SAMPLE_WEIGHT + progress.cellCount + progress.probeCount));
  return new Chunks(tx, 'raw_chunks', progress.packId).load((run.timeMs ?? 0) + 1, END_OF_TIME_MS, rows);
}

/** In mid-replay an open episode is not told: the stored alert knows more of it than the estimator does yet. */
function episodesToTell(run: Run, isReplaying: boolean, withAllActive: boolean): Episode[] {
  const changed = run.estimator.takeAlerts();
  if (isReplaying) return changed.filter(({ clearedAtMs }) => clearedAtMs !== null);
  const isListed = (episode: Episode): boolean =>
    changed.some(({ key, raisedAtMs }) => key === episode.key && raisedAtMs === episode.raisedAtMs);
  return [...changed, ...(withAllActive ? run.estimator.activeAlerts().filter((episode) => !isListed(episode)) : [])];
}

/** Runs a pack's next samples. One that `isAlone` in its job may have been rewound, and so ends on a new checkpoint. */
export async function advance(tx: Tx, pack: Resumed, isAlone: boolean): Promise<Advanced> {
  const { progress, arrival, run, savedCount = Infinity } = pack;
  const wasRecent = Date.now() - (progress.analysedUntilMs ?? 0) < RECENT_MS;
  const hadSession = isAlone || run.estimator.openSession() !== null;
  const { frames, nextMs } = await nextPage(tx, pack);
  const output = await run.take(tx, progress.packId, frames);
  const savesLatest = isAlone || run.estimator.sampleCount - savedCount >= MOST_UNSAVED_SAMPLES;
  const rows = rowsOf(run, output, progress, { savesLatest, hadSession });
  progress.lineage = isAlone ? randomUUID() : (progress.lineage ?? randomUUID());
  progress.analysedRevision = progress.specRevision;
  // The last stored samples may have been lost to a damaged chunk.
  if (nextMs === null) progress.storedUntilMs = run.timeMs;

  const latestMs = run.timeMs ?? 0;
  const endsReplay = progress.replayUntilMs !== null && (nextMs === null || latestMs >= progress.replayUntilMs);
  if (endsReplay) progress.replayUntilMs = null;
  const isReplaying = progress.replayUntilMs !== null;
  // A fault that began in buffered data pages when that data reaches the present.
  const turnsRecent = !wasRecent && Date.now() - latestMs < RECENT_MS;
  const episodes = episodesToTell(run, isReplaying, endsReplay || turnsRecent);
  const findings = { episodes, latestMs, replayFloorMs: endsReplay ? progress.rawKeptFromMs : undefined };
  // Readers keep the state they had until a replay has caught up with it.
  const published = isReplaying ? null : publishedBy(run.estimator);
  const silentAt = silenceOf(progress, run.spec, published);
  return { progress, silentAt, rowCount: rowCountOf(frames), published, arrival, analysis: { run, rows, findings } };
}

/** One statement a table, but for the packs whose alerts change. Returns the new deliveries' ids. */
export async function saveAdvances(tx: Tx, packs: readonly Advanced[]): Promise<string[]> {
  const chunks = packs.flatMap(({ arrival }) => arrival.unwritten);
  await insertChunks(tx, 'raw_chunks', chunks, false);
  await saveRows(
    tx,
    packs.flatMap(({ analysis }) => analysis?.rows ?? []),
  );
  const deliveryIds: string[] = [];
  for (const { progress, arrival, analysis } of packs) {
    if (arrival.endsSilence) await endSilence(tx, progress.packId);
    if (analysis) deliveryIds.push(...(await reconcileAlerts(tx, progress.packId, analysis.findings)));
  }
  await saveProgress(tx, packs);
  await recheckTrips(
    tx,
    packs.flatMap(({ progress, published }) => (published ? progress.vehicleId : [])),
  );
  return deliveryIds;
}
