import type { AlertKind } from '../alert.js';
import { detector, type Sees } from '../detector.js';
import { cellName, percent } from '../wording.js';

type Seen = Sees<'pack' | 'reading' | 'suspects' | 'cells' | 'alerts'>;

const POINTS_TO_RAISE = 3;
const POINTS_TO_CLEAR = 12;
const EXPLAINING_KINDS: AlertKind[] = ['CELL_SELF_DISCHARGE', 'CELL_LOW_CAPACITY', 'CELL_BROKEN'];
/** Lower down, the curve is flatter, and the spread shows unequal capacities as much as unequal charge. */
const LOWEST_TELLING_SOC = 0.58;
/** A spread so wide needs only a second look, which tells it from a misreading. */
const PLAIN_FACTOR = 1.5;

export const imbalance = detector({
  start: (saved) => ({ count: saved.number(0), sinceMs: saved.number() }),
  observe(state, { pack, cells, alerts, reading, suspects }: Seen) {
    const { latestMs, sharpest, lowestOffset, highestOffset, extremesOnly, spreadV } = cells.offsets;
    if (!cells.isNew.offsets || !sharpest || sharpest.timeMs !== latestMs || sharpest.soc < LOWEST_TELLING_SOC) return;
    const spread = highestOffset - lowestOffset;
    const limit = pack.limits.imbalanceSoc;
    const isWide = spread - 2 * sharpest.sigma > limit;
    if (isWide && state.count <= 0) state.sinceMs = reading.timeMs;
    state.count = isWide ? Math.max(state.count, 0) + 1 : spread < 0.7 * limit ? Math.min(state.count, 0) - 1 : 0;
    if (state.count <= -POINTS_TO_CLEAR) alerts.clear('CELL_IMBALANCE');
    const isPlain = isWide && spread > PLAIN_FACTOR * limit;
    if (state.count < (isPlain ? 2 : POINTS_TO_RAISE) || EXPLAINING_KINDS.some((kind) => alerts.active(kind))) return;
    const farthest = -lowestOffset >= highestOffset ? lowestOffset : highestOffset;
    const cell = extremesOnly ? null : sharpest.offsets.indexOf(Math.fround(farthest)) + 1;
    if (suspects.some(({ index }) => cell !== null && Math.abs(index + 1 - cell) <= 1)) return;
    const outlier = cell
      ? `; ${cellName(pack, cell).toLowerCase()} is furthest ${farthest < 0 ? 'behind' : 'ahead'}`
      : '';
    alerts.raise({
      kind: 'CELL_IMBALANCE',
      severity: isPlain ? 'WARNING' : 'INFO',
      cell,
      value: spread,
      expected: limit,
      unit: 'SOC',
      sinceMs: state.sinceMs,
      observation: `The cells are ${percent(spread)} of charge apart (${(1000 * spreadV * pack.cellsPerReading).toFixed(0)} mV), over the limit of ${percent(limit)}${outlier}`,
      action: 'Charge to full and leave the vehicle plugged in, so that the BMS can balance.',
    });
  },
});
