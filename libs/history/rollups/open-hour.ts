import type { Tx } from '#database/database.js';
import { HOUR_MS } from '#estimator/math/units.js';
import type { Frame } from '#telemetry/frame.js';
import { rollUp, rollupOf, type OpenHour, type Rollup } from './roll-up.js';

interface Source {
  visit(fromMs: number, toMs: number, each: (frame: Frame) => void): Promise<void>;
  plausibleCellV: readonly [number, number];
}

/**
 * The hour under way is stored only with a checkpoint. While samples lie beyond that, it is summed here from the chunks,
 * in the same order and so to the same bits, and takes the stored one's place.
 */
export async function withOpenHour<Hour extends { firstMs: number }>(
  tx: Tx,
  packId: string,
  { fromMs, toMs, stored }: { fromMs: number; toMs: number; stored: Hour[] },
  source: Source,
  hourOf: (rollup: Rollup) => Hour,
): Promise<Hour[]> {
  const unsaved = await tx.prepared<{ untilMs: number }>(
    'SELECT analysed_until_ms AS "untilMs" FROM packs WHERE tenant_id = $1 AND id = $2 AND saved_until_ms < analysed_until_ms',
    [packId],
  );
  const untilMs = unsaved.at(0)?.untilMs ?? NaN;
  const hourMs = Math.floor(untilMs / HOUR_MS) * HOUR_MS;
  if (!(untilMs >= fromMs && hourMs <= toMs)) return stored;
  const summed: { hour: OpenHour | null } = { hour: null };
  await source.visit(
    hourMs,
    untilMs,
    (frame) => (summed.hour = rollUp(summed.hour, frame, frame, source.plausibleCellV, [])),
  );
  const open = summed.hour && summed.hour.firstMs <= toMs ? [hourOf(rollupOf(summed.hour))] : [];
  return [...stored.filter(({ firstMs }) => firstMs < hourMs), ...open];
}
