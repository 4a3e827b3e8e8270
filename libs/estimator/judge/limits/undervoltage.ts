import { orElse } from '../../math/statistics.js';
import type { Sees } from '../detector.js';
import { thresholdDetector } from '../threshold.js';
import { cellName } from '../wording.js';

type Seen = Sees<'pack' | 'reading'>;

/** Cranking pulls a healthy starter battery far under its limit. */
const lowestV = ({ reading }: Seen): number =>
  reading.operatingState === 'CRANKING' ? NaN : orElse(reading.cellMinV, reading.cellV);

export const undervoltage = thresholdDetector<Seen>({
  kind: 'CELL_UNDERVOLTAGE',
  excess: (scene) => scene.pack.limits.cellMinV - lowestV(scene),
  severity: 'WARNING',
  escalation: { excess: 0.3, severity: 'CRITICAL' },
  hysteresis: 0.1,
  describe(scene) {
    const { pack, reading } = scene;
    const [value, expected] = [lowestV(scene), pack.limits.cellMinV].map((volts) => volts * pack.cellsPerReading);
    return {
      cell: reading.lowestCell,
      value,
      expected,
      unit: 'V',
      observation: `${cellName(pack, reading.lowestCell, 'The lowest cell')} is at ${value.toFixed(3)} V, under the limit of ${expected.toFixed(2)} V`,
      action: 'Stop discharging and recharge soon. If it stays low at rest, have it inspected first.',
    };
  },
});
