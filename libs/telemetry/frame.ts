/**
 * Samples as a matrix, one row per time: the scalar columns, then the cells, then the probes.
 * Times rise strictly, and NaN is "no reading".
 */
export interface Frame {
  timesMs: Float64Array;
  values: Float64Array;
  scalarCount: number;
  cellCount: number;
  probeCount: number;
}

export type Shape = Pick<Frame, 'scalarCount' | 'cellCount' | 'probeCount'>;

/** A frame holds no more than this, which bounds what decoding one can cost. */
export const MAX_FRAME_ROWS = 4096;
export const MAX_FRAME_SLOTS = 500_000;

export const widthOf = (shape: Shape): number => shape.scalarCount + shape.cellCount + shape.probeCount;
export const rowLimitOf = (shape: Shape): number =>
  Math.min(MAX_FRAME_ROWS, Math.floor(MAX_FRAME_SLOTS / widthOf(shape)));
export const firstTimeMs = (frame: Frame): number => frame.timesMs[0];
export const lastTimeMs = (frame: Frame): number => frame.timesMs[frame.timesMs.length - 1];

const SLAB_SLOTS = 32_768;
let slab = { slots: new Float64Array(0), used: 0 };

/** Allocating and collecting an array costs more than analysing a few samples, so small frames share one. */
function allocate(count: number): Float64Array {
  if (count > SLAB_SLOTS / 8) return new Float64Array(count);
  if (slab.used + count > slab.slots.length) slab = { slots: new Float64Array(SLAB_SLOTS), used: 0 };
  return slab.slots.subarray(slab.used, (slab.used += count));
}

export function blankFrame({ scalarCount, cellCount, probeCount }: Shape, rows: number): Frame {
  const values = allocate(rows * (scalarCount + cellCount + probeCount)).fill(NaN);
  return { timesMs: allocate(rows), values, scalarCount, cellCount, probeCount };
}

/** Rows `from` up to but not including `to`, without copying. */
export function sliceRows(frame: Frame, from: number, to = frame.timesMs.length): Frame {
  const width = widthOf(frame);
  return {
    ...frame,
    timesMs: frame.timesMs.subarray(from, to),
    values: frame.values.subarray(from * width, to * width),
  };
}

/** The first row at or after `timeMs`. */
export function rowAt({ timesMs }: Frame, timeMs: number): number {
  let low = 0,
    high = timesMs.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (timesMs[middle] < timeMs) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The rows from `fromMs` to `toMs`, both included. */
export const sliceTimes = (frame: Frame, fromMs: number, toMs: number): Frame =>
  sliceRows(frame, rowAt(frame, fromMs), rowAt(frame, toMs + 1));

export const rowCountOf = (frames: readonly Frame[]): number =>
  frames.reduce((total, { timesMs }) => total + timesMs.length, 0);
