import type { Sees } from '../detector.js';
import { thresholdDetector } from '../threshold.js';

type Seen = Sees<'pack' | 'reading'>;

const limitA = ({ pack, reading }: Seen): number =>
  reading.currentA > 0 ? pack.limits.peakChargeA : pack.limits.peakDischargeA;

export const overcurrent = thresholdDetector<Seen>({
  kind: 'OVERCURRENT',
  excess: (scene) => (scene.reading.hasFreshCurrent ? Math.abs(scene.reading.currentA) / limitA(scene) - 1 : NaN),
  severity: 'WARNING',
  escalation: { excess: 0.5, severity: 'CRITICAL' },
  hysteresis: 0.1,
  raiseAfter: { samples: 2, seconds: 2 },
  describe(scene) {
    const { currentA } = scene.reading;
    return {
      value: Math.abs(currentA),
      expected: limitA(scene),
      unit: 'A',
      observation: `The pack is ${currentA > 0 ? 'charged' : 'discharged'} with ${Math.abs(currentA).toFixed(1)} A, over its peak rating of ${limitA(scene).toFixed(1)} A`,
      action: 'Reduce the load, and look for a short circuit or a faulty charger.',
    };
  },
});
