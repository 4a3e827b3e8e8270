import type { Sees } from '../detector.js';
import { thresholdDetector } from '../threshold.js';

type Seen = Sees<'pack' | 'reading' | 'verdict'>;

const limitC = ({ pack, reading }: Seen): number =>
  reading.operatingState === 'CHARGE' ? pack.limits.chargeMaxC : pack.limits.dischargeMaxC;

export const overTemperature = thresholdDetector<Seen>({
  kind: 'OVER_TEMPERATURE',
  // A fire is one fault, and has its own alert.
  excess: (scene) => (scene.verdict.isBurning ? NaN : scene.reading.temperatureMaxC - limitC(scene)),
  severity: 'WARNING',
  escalation: { excess: 8, severity: 'CRITICAL' },
  hysteresis: 3,
  describe: (scene) => ({
    value: scene.reading.temperatureMaxC,
    expected: limitC(scene),
    unit: '°C',
    observation: `The hottest probe reads ${scene.reading.temperatureMaxC.toFixed(1)} °C, over the limit of ${limitC(scene)} °C`,
    action: 'Stop charging or reduce the load, and check the cooling.',
  }),
});
