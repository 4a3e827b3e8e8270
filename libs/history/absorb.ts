import { firstTimeMs, lastTimeMs, rowAt, sliceRows, widthOf, type Frame } from '#telemetry/frame.js';
import { sampleAt } from '#telemetry/samples.js';
import { mergeFrames } from '#telemetry/merge.js';
import type { Chunks } from './chunks.js';

/** The first time at which `arrival` has a row or a reading that `stored` lacks; Infinity if there is none. */
function firstNewsMs(stored: Frame, arrival: Frame): number {
  const lacks = (known: ArrayLike<number>, given: Float64Array): boolean =>
    given.some((value, at) => !Number.isNaN(value) && Number.isNaN(known[at] ?? NaN));
  const scalars = (frame: Frame, row: number): Float64Array =>
    frame.values.subarray(row * widthOf(frame), row * widthOf(frame) + frame.scalarCount);
  const news = arrival.timesMs.find((timeMs, row) => {
    const storedRow = rowAt(stored, timeMs);
    if (stored.timesMs[storedRow] !== timeMs) return true;
    const [known, given] = [sampleAt(stored, storedRow), sampleAt(arrival, row)];
    return (
      lacks(scalars(stored, storedRow), scalars(arrival, row)) ||
      lacks(known.cellVoltagesV, given.cellVoltagesV) ||
      lacks(known.temperaturesC, given.temperaturesC)
    );
  });
  return news ?? Infinity;
}

/** Merges samples that fall among the stored ones. Returns the earliest time that changed; Infinity if all were known. */
async function absorbLate(chunks: Chunks, frame: Frame): Promise<number> {
  let changedFromMs = Infinity;
  let from = 0;
  const between: Frame[] = [];
  for (const { firstMs, lastMs, sealed } of await chunks.list(firstTimeMs(frame), lastTimeMs(frame))) {
    const [start, end] = [rowAt(frame, firstMs), rowAt(frame, lastMs + 1)];
    between.push(sliceRows(frame, from, start));
    from = end;
    if (start === end) continue;
    const stored = (await chunks.load(firstMs, lastMs, 1)).frames.at(0);
    const arrival = sliceRows(frame, start, end);
    // With the stored chunk damaged and gone, everything from its start is different.
    const changeMs = stored ? firstNewsMs(stored, arrival) : firstMs;
    if (changeMs === Infinity) continue;
    await chunks.remove(firstMs, firstMs);
    await chunks.insert(mergeFrames(stored ? [stored, arrival] : [arrival]), sealed);
    changedFromMs = Math.min(changedFromMs, changeMs);
  }
  const fresh = [...between, sliceRows(frame, from)].filter(({ timesMs }) => timesMs.length > 0);
  await chunks.insert(fresh, false);
  return Math.min(changedFromMs, ...fresh.slice(0, 1).map(firstTimeMs));
}

export interface Absorbed {
  /** The earliest change among the samples that were stored before; Infinity if there is none. */
  changedFromMs: number;
  /** What came after all that was stored, in time order. */
  appended: Frame[];
}

/** Adds frames, given in the order of their arrival, to a pack's raw chunks. Of two values, the one stored first stays. */
export async function absorb(chunks: Chunks, arrivals: Frame[], storedUntilMs: number | null): Promise<Absorbed> {
  const absorbed: Absorbed = { changedFromMs: Infinity, appended: [] };
  for (const frame of mergeFrames(arrivals)) {
    const lateRows = storedUntilMs === null ? 0 : rowAt(frame, storedUntilMs + 1);
    if (lateRows > 0)
      absorbed.changedFromMs = Math.min(
        absorbed.changedFromMs,
        await absorbLate(chunks, sliceRows(frame, 0, lateRows)),
      );
    if (lateRows < frame.timesMs.length) absorbed.appended.push(sliceRows(frame, lateRows));
  }
  await chunks.insert(absorbed.appended, false);
  return absorbed;
}
