import { isPresent } from '../../clean/plausibility.js';
import { detector, type Sees } from '../detector.js';

type Seen = Sees<'reading' | 'sample' | 'alerts'>;

/** Over this much charge even an LFP plateau moves by more than a sensor's resolution. */
const STUCK_CHARGE = 0.4;
const STUCK_SAMPLES = 30;

export const stuckPackVoltage = detector({
  start: (saved) => ({
    volts: saved.number(),
    charge: saved.number(0),
    samples: saved.number(0),
    sinceMs: saved.number(),
  }),
  observe(state, { sample, reading, alerts }: Seen) {
    const { voltageV } = sample;
    state.charge += reading.chargeMoved;
    if (!isPresent(voltageV)) return;
    if (voltageV !== state.volts) {
      if (state.samples > STUCK_SAMPLES) alerts.clear('SENSOR_FAULT', 'stuck-pack-voltage');
      state.volts = voltageV;
      state.charge = state.samples = 0;
      state.sinceMs = reading.timeMs;
    } else if (++state.samples > STUCK_SAMPLES && Math.abs(state.charge) > STUCK_CHARGE && Number.isFinite(voltageV)) {
      alerts.raise({
        kind: 'SENSOR_FAULT',
        subject: 'stuck-pack-voltage',
        severity: 'WARNING',
        value: voltageV,
        expected: voltageV,
        unit: 'V',
        sinceMs: state.sinceMs,
        observation: `The pack voltage stays at ${voltageV} V although over ${100 * STUCK_CHARGE} % of the capacity has moved`,
        action: 'Have the voltage sensor and the telematics unit checked.',
      });
    }
  },
});
