import { ESTIMATE_FIELDS } from '#estimator/report/estimates.js';
import { plausibleTemperatureC } from '#estimator/clean/plausibility.js';
import { HOUR_MS } from '#estimator/math/units.js';
import { encodeChunk } from '#telemetry/chunk/codec.js';
import { blankFrame, widthOf, type Frame } from '#telemetry/frame.js';

/** Count (uint32), then mean, minimum and maximum (float32), little-endian. */
export const SUMMARY_FIELD_BYTES = 16;
/** The rows of a rollup's `channels` frame, and the order of the running totals. */
export const [COUNT, MEAN, MIN, MAX] = [0, 1, 2, 3];
const STATISTICS = 4;

/** One hour of a pack. */
export interface Rollup {
  hourMs: number;
  firstMs: number;
  lastMs: number;
  sampleCount: number;
  /** One entry for each of `ESTIMATE_FIELDS`. */
  summary: Buffer;
  /** A chunk with the cells and the probes. */
  channels: Buffer;
}

/** The hour under way. It is part of a checkpoint, so that its sums do not depend on how samples were batched. */
export interface OpenHour extends Omit<Rollup, 'summary' | 'channels'> {
  fields: Float64Array;
  cells: Float64Array;
  probes: Float64Array;
}

function totals(count: number, from: Float64Array = new Float64Array(0)): Float64Array {
  if (from.length >= count * STATISTICS) return from;
  const grown = new Float64Array(count * STATISTICS);
  for (let at = 0; at < grown.length; at += STATISTICS) [grown[at + MIN], grown[at + MAX]] = [Infinity, -Infinity];
  grown.set(from);
  return grown;
}

function addAll(
  into: Float64Array,
  values: Float64Array,
  start: number,
  count: number,
  low: number,
  high: number,
): void {
  for (let index = 0, at = 0; index < count; index++, at += STATISTICS) {
    const value = values[start + index];
    if (!(value >= low && value <= high)) continue;
    into[at + COUNT]++;
    into[at + MEAN] += value;
    if (value < into[at + MIN]) into[at + MIN] = value;
    if (value > into[at + MAX]) into[at + MAX] = value;
  }
}

const statistic = (from: Float64Array, index: number, which: number): number => {
  const count = from[index * STATISTICS + COUNT];
  return which === COUNT ? count : count === 0 ? NaN : from[index * STATISTICS + which] / (which === MEAN ? count : 1);
};

export function rollupOf({ fields, cells, probes, ...times }: OpenHour): Rollup {
  const summary = Buffer.alloc(ESTIMATE_FIELDS.length * SUMMARY_FIELD_BYTES);
  ESTIMATE_FIELDS.forEach((_, field) => {
    summary.writeUInt32LE(statistic(fields, field, COUNT), field * SUMMARY_FIELD_BYTES);
    for (const which of [MEAN, MIN, MAX])
      summary.writeFloatLE(statistic(fields, field, which), field * SUMMARY_FIELD_BYTES + 4 * which);
  });
  const frame = blankFrame(
    { scalarCount: 1, cellCount: cells.length / STATISTICS, probeCount: probes.length / STATISTICS },
    STATISTICS,
  );
  for (const which of [COUNT, MEAN, MIN, MAX]) {
    const start = which * widthOf(frame) + 1;
    frame.timesMs[which] = which + 1;
    for (let cell = 0; cell < frame.cellCount; cell++)
      frame.values[start + cell] = Math.round(1e4 * statistic(cells, cell, which)) / 1e4;
    for (let probe = 0; probe < frame.probeCount; probe++)
      frame.values[start + frame.cellCount + probe] = Math.round(100 * statistic(probes, probe, which)) / 100;
  }
  return { ...times, summary, channels: encodeChunk(frame, 'quick') };
}

const probeScratch = new Float64Array(1000);

/** Adds a frame and its estimates. Finished hours go to `done`; the hour then under way is returned. */
export function rollUp(
  open: OpenHour | null,
  raw: Frame,
  estimates: Frame,
  plausibleCellV: readonly [number, number],
  done: Rollup[],
): OpenHour | null {
  const { scalarCount, cellCount, probeCount, values } = raw;
  const width = widthOf(raw);
  let hour = open;
  for (let row = 0; row < raw.timesMs.length; row++) {
    const timeMs = raw.timesMs[row];
    if (!hour || timeMs >= hour.hourMs + HOUR_MS) {
      if (hour) done.push(rollupOf(hour));
      hour = {
        hourMs: Math.floor(timeMs / HOUR_MS) * HOUR_MS,
        firstMs: timeMs,
        lastMs: timeMs,
        sampleCount: 0,
        fields: totals(ESTIMATE_FIELDS.length),
        cells: totals(0),
        probes: totals(0),
      };
    }
    hour.lastMs = timeMs;
    hour.sampleCount++;
    hour.cells = totals(cellCount, hour.cells);
    hour.probes = totals(probeCount, hour.probes);
    addAll(hour.fields, estimates.values, row * estimates.scalarCount, estimates.scalarCount, -Infinity, Infinity);
    addAll(hour.cells, values, row * width + scalarCount, cellCount, plausibleCellV[0], plausibleCellV[1]);
    for (let probe = 0; probe < probeCount; probe++)
      probeScratch[probe] = plausibleTemperatureC(values[row * width + scalarCount + cellCount + probe]);
    addAll(hour.probes, probeScratch, 0, probeCount, -Infinity, Infinity);
  }
  return hour;
}
