import { doubtAlertsAfter } from '#alerts/reconcile.js';
import type { PreparedSpec } from '#estimator/spec/prepared-spec.js';
import { checkpointBefore, removeCheckpointsAfter, type Checkpoint } from '#history/checkpoints.js';
import { Chunks, END_OF_TIME_MS } from '#history/chunks.js';
import type { Tx } from '#database/database.js';
import type { Progress } from '#history/progress.js';
import { removeRollupsAfter } from '#history/rollups/store.js';
import { removeSessionsAfter } from '#history/sessions.js';
import { catchUp } from './catch-up.js';
import { Run } from './run.js';

/** The latest usable checkpoint before `beforeMs`. It never goes behind the raw data that retention has kept. */
async function latestRun(
  tx: Tx,
  packId: string,
  spec: PreparedSpec,
  beforeMs: number,
  rawKeptFromMs: number,
): Promise<Run> {
  let checkpoint: Checkpoint | undefined;
  for (
    let limitMs = Math.max(beforeMs, rawKeptFromMs);
    (checkpoint = await checkpointBefore(tx, packId, limitMs));
    limitMs = checkpoint.timeMs
  ) {
    const run = Run.resume(spec, checkpoint);
    if (run) return run;
    if (checkpoint.timeMs < rawKeptFromMs) break;
  }
  return Run.fresh(spec, checkpoint);
}

/**
 * The estimator to go on with. Late data, a changed spec and a checkpoint that cannot be read all come to the same:
 * an earlier start. What was derived after that start is removed, and `progress` notes the replay.
 */
export async function resume(tx: Tx, spec: PreparedSpec, progress: Progress, changedFromMs: number): Promise<Run> {
  const { packId, analysedUntilMs } = progress;
  const restored = (): Promise<Run> =>
    latestRun(tx, packId, spec, Math.min(changedFromMs, END_OF_TIME_MS), progress.rawKeptFromMs);
  let run = await restored();
  if (analysedUntilMs === null || run.timeMs === analysedUntilMs) return run;
  const isUnchanged = changedFromMs === Infinity && progress.specRevision === progress.analysedRevision;
  if (isUnchanged && (run.timeMs ?? 0) === progress.savedUntilMs) {
    if ((await catchUp(tx, [{ progress, run }])).length > 0) return run;
    run = await restored();
  }
  const startMs = run.timeMs ?? 0;
  await removeCheckpointsAfter(tx, packId, startMs);
  await new Chunks(tx, 'estimate_chunks', packId).removeAfter(startMs);
  await removeRollupsAfter(tx, packId, startMs);
  await removeSessionsAfter(tx, packId, startMs);
  await doubtAlertsAfter(tx, packId, startMs);
  progress.replayUntilMs = Math.max(progress.replayUntilMs ?? 0, analysedUntilMs);
  return run;
}
