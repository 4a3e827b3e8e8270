import { open } from 'node:fs/promises';
import { join } from 'node:path';
import type { Sample } from '#estimator/input/sample.js';
import { decodeChunk, encodeChunk } from '#telemetry/chunk/codec.js';
import { firstTimeMs, lastTimeMs, sliceTimes, widthOf, type Frame } from '#telemetry/frame.js';
import { mergeFrames } from '#telemetry/merge.js';
import { framesOf } from '#telemetry/samples.js';
import type { Log } from './log.js';

/** Values held in memory at once while merging: 32 MB. */
const WINDOW_SLOTS = 4_000_000;
const MARKS_PER_RUN = 8;
const SAMPLES_PER_RUN = 2000;

interface Run {
  position: number;
  length: number;
  firstMs: number;
  lastMs: number;
}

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
    let position = 0;
    const spill = async (samples: Sample[]): Promise<void> => {
      for (const frame of framesOf(samples)) {
        const chunk = encodeChunk(frame, 'none');
        await spool.write(chunk, 0, chunk.length, position);
        runs.push({ position, length: chunk.length, firstMs: firstTimeMs(frame), lastMs: lastTimeMs(frame) });
        position += chunk.length;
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
        const { buffer } = await spool.read(Buffer.allocUnsafe(run.length), 0, run.length, run.position);
        const part = sliceTimes(decodeChunk(buffer), fromMs, toMs);
        parts.push({ ...part, timesMs: part.timesMs.slice(), values: part.values.slice() });
      }
      yield* mergeFrames(parts);
      fromMs = toMs + 1;
    }
  } finally {
    await spool.close();
  }
}
