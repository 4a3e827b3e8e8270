import { open, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import type { Sample } from '#estimator/input/sample.js';
import { decodeChunk, encodeChunk } from '#telemetry/chunk/codec.js';
import { firstTimeMs, lastTimeMs, sliceTimes, widthOf, type Frame } from '#telemetry/frame.js';
import { mergeFrames } from '#telemetry/merge.js';
import { framesOf } from '#telemetry/samples.js';
import type { Log } from './log.js';

/** Values held in memory at once while merging: 32 MB. As many are kept from the log's start, so most logs need no disk. */
const WINDOW_SLOTS = 4_000_000;
const MARKS_PER_RUN = 8;
const SAMPLES_PER_RUN = 500;

interface Run {
  frame: () => Frame | Promise<Frame>;
  firstMs: number;
  lastMs: number;
}

const holder =
  (frame: Frame): Run['frame'] =>
  () =>
    frame;
const reader =
  (spool: FileHandle, position: number, length: number): Run['frame'] =>
  async () =>
    decodeChunk((await spool.read(Buffer.allocUnsafe(length), 0, length, position)).buffer);

/** Times that cut the log into windows of bounded size. Each mark stands for the values up to it in its run. */
function windowEnds(marks: { timeMs: number; slots: number }[]): number[] {
  const ends: number[] = [];
  let slots = 0;
  for (const mark of marks.sort((a, b) => a.timeMs - b.timeMs)) {
    if ((slots += mark.slots) < WINDOW_SLOTS) continue;
    ends.push(mark.timeMs);
    slots = 0;
  }
  return [...ends, Number.MAX_SAFE_INTEGER];
}

/** The log in time order with equal times merged, as the server would store it. Sorts on disk, in flat memory. */
export async function* sortedFrames(log: Log, onProgress?: (share: number) => void): AsyncIterable<Frame> {
  const spool = await open(join(log.scratchDir, 'runs'), 'w+');
  try {
    const runs: Run[] = [];
    const marks: { timeMs: number; slots: number }[] = [];
    let [position, heldSlots] = [0, 0];
    const putAside = async (frame: Frame): Promise<Run['frame']> => {
      const chunk = encodeChunk(frame, 'none');
      const { length } = chunk;
      const from = (position += length) - length;
      await spool.write(chunk, 0, length, from);
      return reader(spool, from, length);
    };
    const spill = async (samples: Sample[]): Promise<void> => {
      for (const frame of framesOf(samples)) {
        const isHeld = (heldSlots += frame.values.length) <= WINDOW_SLOTS;
        runs.push({
          frame: isHeld ? holder(frame) : await putAside(frame),
          firstMs: firstTimeMs(frame),
          lastMs: lastTimeMs(frame),
        });
        // Marks at other places in each run, so that the runs of a shuffled log do not all mark the same times.
        const phase = (runs.length * 0.618) % 1;
        for (let mark = 0; mark < MARKS_PER_RUN; mark++) {
          marks.push({
            timeMs: frame.timesMs[Math.floor(((mark + phase) / MARKS_PER_RUN) * frame.timesMs.length)],
            slots: (frame.timesMs.length * widthOf(frame)) / MARKS_PER_RUN,
          });
        }
      }
    };
    let waiting: Sample[] = [];
    for await (const samples of log.samples(onProgress)) {
      waiting = waiting.concat(samples);
      if (waiting.length >= SAMPLES_PER_RUN) await spill(waiting.splice(0));
    }
    await spill(waiting);

    let fromMs = -Number.MAX_SAFE_INTEGER;
    for (const toMs of windowEnds(marks)) {
      const parts: Frame[] = [];
      for (const run of runs.filter(({ firstMs, lastMs }) => firstMs <= toMs && lastMs >= fromMs)) {
        const whole = await run.frame();
        const part = sliceTimes(whole, fromMs, toMs);
        // A small part must not keep its whole run in memory.
        const isWhole = part.timesMs.length === whole.timesMs.length;
        parts.push(isWhole ? whole : { ...part, timesMs: part.timesMs.slice(), values: part.values.slice() });
      }
      const areInOrder = parts.every((part, at) => at === 0 || firstTimeMs(part) > lastTimeMs(parts[at - 1]));
      yield* areInOrder ? parts.filter(({ timesMs }) => timesMs.length > 0) : mergeFrames(parts);
      fromMs = toMs + 1;
    }
  } finally {
    await spool.close();
  }
}
