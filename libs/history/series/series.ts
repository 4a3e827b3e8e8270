import { ESTIMATE_FIELDS, type EstimateField } from '#estimator/report/estimates.js';
import { plausibleTemperatureC, within } from '#estimator/clean/plausibility.js';
import { MAX_FRAME_ROWS, widthOf, type Frame } from '#telemetry/frame.js';
import { COUNT, MAX, MEAN, MIN } from '../rollups/roll-up.js';
import { Chunks } from '../chunks.js';
import type { Tx } from '#database/database.js';
import { RefusedError } from '#database/errors.js';
import { withOpenHour } from '../rollups/open-hour.js';
import { channelHourOf, readChannelHours, readFieldHours, statisticsAt, type ChannelHour } from '../rollups/store.js';
import type { Series } from './history.js';

const MOST_ESTIMATE_SAMPLES = 250_000;
/** Raw chunks are decoded whole, so their bound is in values. */
export const MOST_RAW_VALUES = 4_000_000;
const MOST_CHANNEL_HOURS = 10_000;

export async function visitFrames(
  chunks: Chunks,
  fromMs: number,
  toMs: number,
  onlyScalar: number | undefined,
  visit: (frame: Frame) => void,
): Promise<void> {
  for (let nextMs: number | null = fromMs; nextMs !== null;) {
    const page = await chunks.read(nextMs, toMs, (onlyScalar === undefined ? 1 : 8) * MAX_FRAME_ROWS, onlyScalar);
    page.frames.forEach(visit);
    ({ nextMs } = page);
  }
}

export function estimateSeries(tx: Tx, packId: string, field: EstimateField): Series {
  const column = ESTIMATE_FIELDS.indexOf(field);
  const frames = (fromMs: number, toMs: number, each: (frame: Frame) => void): Promise<void> =>
    visitFrames(new Chunks(tx, 'estimate_chunks', packId), fromMs, toMs, column, each);
  return {
    mostSamples: MOST_ESTIMATE_SAMPLES,
    hours: async (fromMs, toMs) =>
      withOpenHour(
        tx,
        packId,
        { fromMs, toMs, stored: await readFieldHours(tx, packId, column, fromMs, toMs) },
        { visit: frames, plausibleCellV: [0, 0] },
        ({ firstMs, lastMs, sampleCount, summary }) => ({ firstMs, lastMs, sampleCount, ...statisticsAt(summary, 0) }),
      ),
    samples: (fromMs, toMs, visit) =>
      frames(fromMs, toMs, ({ timesMs, values }) => timesMs.forEach((timeMs, row) => visit(timeMs, values[row]))),
  };
}

/** A pack, as far as reading its cells and probes needs it. */
export interface ChannelSource {
  id: string;
  cellCount: number;
  probeCount: number;
  plausibleCellV: readonly [number, number];
}

export async function boundedChannelHours(
  tx: Tx,
  pack: ChannelSource,
  fromMs: number,
  toMs: number,
): Promise<ChannelHour[]> {
  const limit = Math.min(
    MOST_CHANNEL_HOURS,
    Math.floor(MOST_RAW_VALUES / (4 * (1 + pack.cellCount + pack.probeCount))),
  );
  const hours = await readChannelHours(tx, pack.id, fromMs, toMs, limit + 1);
  if (hours.length > limit)
    throw new RefusedError(`from, to: single cells and probes can be read for up to ${limit} hours of data at a time.`);
  const visit = (hourMs: number, untilMs: number, each: (frame: Frame) => void): Promise<void> =>
    visitFrames(new Chunks(tx, 'raw_chunks', pack.id), hourMs, untilMs, undefined, each);
  return withOpenHour(
    tx,
    pack.id,
    { fromMs, toMs, stored: hours },
    { visit, plausibleCellV: pack.plausibleCellV },
    channelHourOf,
  );
}

/** One cell or one probe, counted from 1. */
export function channelSeries(tx: Tx, pack: ChannelSource, kind: 'cell' | 'probe', number: number): Series {
  const valueAt = (frame: Frame, row: number): number =>
    number > (kind === 'cell' ? frame.cellCount : frame.probeCount)
      ? NaN
      : frame.values[row * widthOf(frame) + frame.scalarCount + (kind === 'cell' ? 0 : frame.cellCount) + number - 1];
  const cleaned = (value: number): number =>
    kind === 'cell' ? within(value, ...pack.plausibleCellV) : plausibleTemperatureC(value);
  return {
    mostSamples: MOST_RAW_VALUES / (12 + pack.cellCount + pack.probeCount),
    hours: async (fromMs, toMs) =>
      (await boundedChannelHours(tx, pack, fromMs, toMs)).map((hour) => {
        const frame = hour.decode();
        const [count, mean, min, max] = [COUNT, MEAN, MIN, MAX].map((row) => (frame ? valueAt(frame, row) : NaN));
        return {
          firstMs: hour.firstMs,
          lastMs: hour.lastMs,
          sampleCount: hour.sampleCount,
          count: count || 0,
          mean,
          min,
          max,
        };
      }),
    samples: (fromMs, toMs, visit) =>
      visitFrames(new Chunks(tx, 'raw_chunks', pack.id), fromMs, toMs, undefined, (frame) =>
        frame.timesMs.forEach((timeMs, row) => visit(timeMs, cleaned(valueAt(frame, row)))),
      ),
  };
}
