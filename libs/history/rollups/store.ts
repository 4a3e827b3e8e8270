import { HOUR_MS } from '#estimator/math/units.js';
import { DamagedChunkError, decodeChunk } from '#telemetry/chunk/codec.js';
import type { Frame } from '#telemetry/frame.js';
import { SUMMARY_FIELD_BYTES, type Rollup } from './roll-up.js';
import { concatenated, type Tx } from '#database/database.js';

const IN_RANGE = `tenant_id = $1 AND pack_id = $2
  AND hour_ms > $3::bigint - ${HOUR_MS} AND hour_ms <= $4 AND last_ms >= $3 AND first_ms <= $4`;

export async function saveRollups(tx: Tx, rollups: readonly (Rollup & { packId: string })[]): Promise<void> {
  if (rollups.length === 0) return;
  const column = (field: 'hourMs' | 'firstMs' | 'lastMs' | 'sampleCount'): number[] =>
    rollups.map((rollup) => rollup[field]);
  await tx.prepared(
    `INSERT INTO rollups SELECT $1, pack_id, hour_ms, first_ms, last_ms, sample_count,
       substring($9::bytea FROM summary_start + 1 FOR summary_length), substring($12::bytea FROM start + 1 FOR length)
     FROM unnest($2::text[], $3::bigint[], $4::bigint[], $5::bigint[], $6::int[], $7::int[], $8::int[], $10::int[], $11::int[])
       AS given (pack_id, hour_ms, first_ms, last_ms, sample_count, summary_start, summary_length, start, length)
     ON CONFLICT (tenant_id, pack_id, hour_ms) DO UPDATE SET first_ms = excluded.first_ms, last_ms = excluded.last_ms,
       sample_count = excluded.sample_count, summary = excluded.summary, channels = excluded.channels`,
    [
      rollups.map(({ packId }) => packId),
      column('hourMs'),
      column('firstMs'),
      column('lastMs'),
      column('sampleCount'),
      ...concatenated(rollups.map(({ summary }) => summary)),
      ...concatenated(rollups.map(({ channels }) => channels)),
    ],
  );
}

export async function removeRollupsAfter(tx: Tx, packId: string, timeMs: number): Promise<void> {
  await tx.query('DELETE FROM rollups WHERE tenant_id = $1 AND pack_id = $2 AND last_ms > $3', [packId, timeMs]);
}

/** One quantity over a stretch of time. */
export interface Stretch {
  firstMs: number;
  lastMs: number;
  /** How many values it had. */
  count: number;
  mean: number;
  min: number;
  max: number;
}

export type Hour = Stretch & { sampleCount: number };

const HOUR_BYTES = 20 + SUMMARY_FIELD_BYTES;

export const statisticsAt = (summary: Buffer, at: number): Pick<Hour, 'count' | 'mean' | 'min' | 'max'> => ({
  count: summary.readUInt32LE(at),
  mean: summary.readFloatLE(at + 4),
  min: summary.readFloatLE(at + 8),
  max: summary.readFloatLE(at + 12),
});

/** One estimate's hours. They travel as a single value, which is several times quicker than as rows. */
export async function readFieldHours(
  tx: Tx,
  packId: string,
  field: number,
  fromMs: number,
  toMs: number,
): Promise<Hour[]> {
  const [{ packed }] = await tx.prepared<{ packed: Buffer | null }>(
    `SELECT string_agg(
       float8send(first_ms) || float8send(last_ms) || int4send(sample_count)
         || substring(summary FROM $5 + 1 FOR ${SUMMARY_FIELD_BYTES}),
       '' ORDER BY hour_ms
     ) AS packed
     FROM rollups
     WHERE ${IN_RANGE} AND length(summary) > $5`,
    [packId, fromMs, toMs, field * SUMMARY_FIELD_BYTES],
  );
  const hours: Hour[] = [];
  for (let at = 0; packed && at < packed.length; at += HOUR_BYTES) {
    hours.push({
      firstMs: packed.readDoubleBE(at),
      lastMs: packed.readDoubleBE(at + 8),
      sampleCount: packed.readInt32BE(at + 16),
      ...statisticsAt(packed, at + 20),
    });
  }
  return hours;
}

export interface ChannelHour extends Pick<Hour, 'firstMs' | 'lastMs' | 'sampleCount'> {
  /** Rows of count, mean, minimum and maximum for each cell and probe. Null if damaged. */
  decode(): Frame | null;
}

export async function readChannelHours(
  tx: Tx,
  packId: string,
  fromMs: number,
  toMs: number,
  limit: number,
): Promise<ChannelHour[]> {
  const rows = await tx.query<Omit<ChannelHour, 'decode'> & { channels: Buffer }>(
    `SELECT first_ms AS "firstMs", last_ms AS "lastMs", sample_count AS "sampleCount", channels
     FROM rollups
     WHERE ${IN_RANGE}
     ORDER BY hour_ms LIMIT $5`,
    [packId, fromMs, toMs, limit],
  );
  return rows.map(channelHourOf);
}

export const channelHourOf = ({
  channels,
  firstMs,
  lastMs,
  sampleCount,
}: Omit<ChannelHour, 'decode'> & { channels: Buffer }): ChannelHour => ({
  firstMs,
  lastMs,
  sampleCount,
  decode() {
    try {
      return decodeChunk(channels);
    } catch (error) {
      if (error instanceof DamagedChunkError) return null;
      throw error;
    }
  },
});
