import {
  blankFrame,
  firstTimeMs,
  lastTimeMs,
  rowLimitOf,
  sliceTimes,
  widthOf,
  type Frame,
  type Shape,
} from './frame.js';

const widestOf = (frames: readonly Frame[]): Shape =>
  frames.reduce<Shape>(
    (shape, frame) => ({
      scalarCount: Math.max(shape.scalarCount, frame.scalarCount),
      cellCount: Math.max(shape.cellCount, frame.cellCount),
      probeCount: Math.max(shape.probeCount, frame.probeCount),
    }),
    { scalarCount: 0, cellCount: 0, probeCount: 0 },
  );

function distinctTimes(frames: readonly Frame[]): { timesMs: Float64Array; areDisjoint: boolean } {
  const all = new Float64Array(frames.reduce((total, frame) => total + frame.timesMs.length, 0));
  frames.reduce((at, frame) => (all.set(frame.timesMs, at), at + frame.timesMs.length), 0);
  const areDisjoint = frames.every((frame, index) => index === 0 || firstTimeMs(frame) > lastTimeMs(frames[index - 1]));
  return {
    timesMs: areDisjoint ? all : all.sort().filter((timeMs, at) => at === 0 || timeMs !== all[at - 1]),
    areDisjoint,
  };
}

function fillBlanks(into: Frame, source: Frame): void {
  const [intoWidth, sourceWidth] = [widthOf(into), widthOf(source)];
  const groups = [
    [0, 0, source.scalarCount],
    [into.scalarCount, source.scalarCount, source.cellCount],
    [into.scalarCount + into.cellCount, source.scalarCount + source.cellCount, source.probeCount],
  ];
  let row = 0;
  source.timesMs.forEach((timeMs, sourceRow) => {
    while (into.timesMs[row] < timeMs) row++;
    for (const [intoColumn, sourceColumn, count] of groups) {
      const [to, from] = [row * intoWidth + intoColumn, sourceRow * sourceWidth + sourceColumn];
      for (let offset = 0; offset < count; offset++)
        if (Number.isNaN(into.values[to + offset])) into.values[to + offset] = source.values[from + offset];
    }
  });
}

/**
 * Merges frames into disjoint ones in time order, each within the size limit. Rows with the same time become one;
 * where they disagree, the earlier frame's value stays.
 */
export function* mergeFrames(input: readonly Frame[]): Generator<Frame> {
  const frames = input.filter((frame) => frame.timesMs.length > 0);
  if (frames.length === 0) return;
  const rowLimit = rowLimitOf(widestOf(frames));
  if (frames.length === 1 && frames[0].timesMs.length <= rowLimit) {
    yield frames[0];
    return;
  }
  const { timesMs, areDisjoint } = distinctTimes(frames);
  for (let from = 0; from < timesMs.length; from += rowLimit) {
    const times = timesMs.subarray(from, from + rowLimit);
    const parts = frames
      .map((frame) => sliceTimes(frame, times[0], times[times.length - 1]))
      .filter((part) => part.timesMs.length > 0);
    const merged = blankFrame(widestOf(parts), times.length);
    merged.timesMs.set(times);
    if (areDisjoint && parts.every((part) => widthOf(part) === widthOf(merged))) {
      parts.reduce((at, part) => (merged.values.set(part.values, at), at + part.values.length), 0);
    } else {
      for (const part of parts) fillBlanks(merged, part);
    }
    yield merged;
  }
}
