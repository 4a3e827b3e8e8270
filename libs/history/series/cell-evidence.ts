import { DAY_MS } from '#estimator/math/units.js';
import type { Tx } from '#database/database.js';
import { readCellMap } from './cell-map.js';
import type { ChannelSource } from './series.js';

const LEAD_MS = 7 * DAY_MS;
const SEQUEL_MS = 14 * DAY_MS;
const POINTS = 160;

export interface EvidencePoint {
  /** Unix milliseconds. */
  time: number;
  /** Each against the median cell. */
  cellV: number;
  othersMinV: number;
  othersMaxV: number;
}

/** One cell, counted from 1, against the others: from a week before a fault began until two after it was raised. */
export async function readCellEvidence(
  tx: Tx,
  pack: ChannelSource,
  { cell, sinceMs, raisedAtMs }: { cell: number; sinceMs: number; raisedAtMs: number },
  rawKeptFromMs: number,
): Promise<EvidencePoint[]> {
  const window = { fromMs: sinceMs - LEAD_MS, toMs: raisedAtMs + SEQUEL_MS, maxPoints: POINTS, rawKeptFromMs };
  return (await readCellMap(tx, pack, window)).flatMap(({ time, deviationsV }) => {
    const cellV = deviationsV.at(cell - 1) ?? null;
    const othersV = deviationsV.toSpliced(cell - 1, 1).filter((volts) => volts !== null);
    if (cellV === null || othersV.length === 0) return [];
    return [{ time, cellV, othersMinV: Math.min(...othersV), othersMaxV: Math.max(...othersV) }];
  });
}
