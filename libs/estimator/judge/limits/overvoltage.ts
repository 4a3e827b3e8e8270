import { cellExcessV } from '../../clean/cells-total.js';
import { orElse } from '../../math/statistics.js';
import type { Sees } from '../detector.js';
import { thresholdDetector } from '../threshold.js';
import { cellName } from '../wording.js';

type Seen = Sees<'pack' | 'reading' | 'cellsTotalV' | 'verdict'>;

const highestV = ({ reading }: Seen): number =>
  orElse(reading.cellMaxV, reading.cellV > reading.cellMinV + 0.3 ? NaN : reading.cellV);

/** From about here a lithium cell plates and gasses. */
const CRITICAL_EXCESS_V = 0.08;
const DISAGREEING_V = 0.06;

/** Where the pack voltage says that every cell reads too high, only what is left beyond that counts. */
function excess(scene: Seen): number {
  const { pack, reading } = scene;
  const excessV = highestV(scene) - pack.limits.cellMaxV;
  if (!(excessV > 0)) return excessV;
  const misreadV = orElse(
    (scene.cellsTotalV - reading.packV) / pack.spec.cellsInSeries,
    cellExcessV(pack, reading, NaN, scene.verdict.cellsExcessV),
  );
  return misreadV > DISAGREEING_V ? excessV - misreadV : excessV;
}

export const overvoltage = thresholdDetector<Seen>({
  kind: 'CELL_OVERVOLTAGE',
  excess,
  severity: 'WARNING',
  escalation: { excess: CRITICAL_EXCESS_V, severity: 'CRITICAL' },
  hysteresis: 0.03,
  describe(scene) {
    const { pack, reading } = scene;
    const [value, expected] = [highestV(scene), pack.limits.cellMaxV].map((volts) => volts * pack.cellsPerReading);
    return {
      cell: reading.highestCell,
      value,
      expected,
      unit: 'V',
      observation: `${cellName(pack, reading.highestCell, 'The highest cell')} is at ${value.toFixed(3)} V, over the limit of ${expected.toFixed(2)} V`,
      action: 'Stop charging, and have the charger and the BMS checked.',
    };
  },
});
