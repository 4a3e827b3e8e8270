import { orElse } from '../../math/statistics.js';
import type { Scene } from '../detector.js';
import { thresholdDetector } from '../threshold.js';
import { cellName } from '../wording.js';

const highestV = ({ reading }: Scene): number =>
  orElse(reading.cellMaxV, reading.cellV > reading.cellMinV + 0.3 ? NaN : reading.cellV);

export const overvoltage = thresholdDetector({
  kind: 'CELL_OVERVOLTAGE',
  excess: (scene) => highestV(scene) - scene.pack.limits.cellMaxV,
  severity: 'WARNING',
  // From about here a lithium cell plates and gasses.
  escalation: { excess: 0.08, severity: 'CRITICAL' },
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
