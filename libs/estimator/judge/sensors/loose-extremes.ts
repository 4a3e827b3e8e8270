import { hasLooseWire } from '../../clean/extremes-screen.js';
import { detector, type Sees } from '../detector.js';

type Seen = Sees<'pack' | 'doubts' | 'alerts'>;

const SUBJECT = 'loose-extremes';

/** A loose sense wire in a pack that reports only its highest and lowest cell. */
export const looseExtremes = detector({
  start: (saved) => ({ isRaised: saved.flag() }),
  observe(state, { doubts, alerts, pack }: Seen) {
    const { extremes } = doubts;
    if (hasLooseWire(extremes) === state.isRaised) return;
    state.isRaised = !state.isRaised;
    if (!state.isRaised) {
      alerts.clear('SENSOR_FAULT', SUBJECT);
      return;
    }
    const sizeV = extremes.sizeV * pack.cellsPerReading;
    alerts.raise({
      kind: 'SENSOR_FAULT',
      subject: SUBJECT,
      severity: 'WARNING',
      value: sizeV,
      expected: 0,
      unit: 'V',
      sinceMs: extremes.sinceMs,
      observation: `The highest and the lowest cell jump ${(1000 * sizeV).toFixed(0)} mV in opposite directions, and the pack voltage stays`,
      action: 'This is the measurement, not the cells: have the sense wires and their connectors checked.',
    });
  },
});
