import type { Row, Rows } from '../formats/table.js';
import type { Clock } from '../time/clock.js';
import { Spool } from './spool.js';

export interface TimedRow extends Row {
  timeMs: number;
}

const ROWS_A_RUN = 100_000;
const ROWS_A_BATCH = 2000;

/** Sorts on disk. Rows without a time go to `untimed` as they are. */
export async function* rowsByTime(
  rows: Rows,
  clock: Clock,
  scratchDir: string,
  untimed: Spool,
): AsyncIterable<TimedRow[]> {
  const runs: { batches: AsyncGenerator<TimedRow[], void>; rows: TimedRow[]; at: number }[] = [];
  const held: TimedRow[] = [];
  const spill = async (): Promise<void> => {
    const spool = new Spool<TimedRow>(scratchDir);
    await spool.add(held.splice(0).sort((a, b) => a.timeMs - b.timeMs));
    runs.push({ batches: spool.rows(), rows: [], at: 0 });
  };
  clock.rewind?.();
  for await (const batch of rows()) {
    const timesMs = batch.map(({ cells, problem }) => (problem ? NaN : clock.read(cells)));
    batch.forEach((row, at) => Number.isFinite(timesMs[at]) && held.push({ ...row, timeMs: timesMs[at] }));
    await untimed.add(batch.filter((_row, at) => !Number.isFinite(timesMs[at])));
    if (held.length >= ROWS_A_RUN) await spill();
  }
  await spill();

  const merged: TimedRow[] = [];
  for (;;) {
    let earliest: (typeof runs)[number] | undefined;
    for (const run of runs) {
      if (run.at === run.rows.length) {
        const { value } = await run.batches.next();
        // Past its end, a run is not asked again.
        [run.rows, run.at] = value ? [value, 0] : [[], 1];
      }
      if (run.at < run.rows.length && (!earliest || run.rows[run.at].timeMs < earliest.rows[earliest.at].timeMs))
        earliest = run;
    }
    if (!earliest) break;
    if (merged.push(earliest.rows[earliest.at++]) >= ROWS_A_BATCH) yield merged.splice(0);
  }
  yield merged;
}
