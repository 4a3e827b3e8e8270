import { detector, type Sees } from '../detector.js';

type Seen = Sees<'pack' | 'heat' | 'alerts'>;

const SUBJECT = 'doubted-temperature';

/** Where other probes stayed cool they have answered the doubt already, and nobody need know. */
export const doubtedHeat = detector({
  start: (saved) => ({ isRaised: saved.flag() }),
  observe(state, { heat, alerts, pack }: Seen) {
    const { doubted } = heat;
    if (state.isRaised && !doubted) alerts.clear('SENSOR_FAULT', SUBJECT);
    if (doubted && !doubted.isContradicted && !state.isRaised)
      alerts.raise({
        kind: 'SENSOR_FAULT',
        subject: SUBJECT,
        severity: 'INFO',
        value: doubted.celsius,
        expected: doubted.beforeC ?? pack.limits.dischargeMaxC,
        unit: '°C',
        sinceMs: doubted.timeMs,
        observation: `The hottest probe leapt to ${doubted.celsius.toFixed(0)} °C and nothing else bears that out, so the reading is doubted`,
        action:
          'The next sample settles it: a second hot one, or none, raises THERMAL_RUNAWAY. If it recurs, have the probe checked.',
      });
    state.isRaised = doubted !== null;
  },
});
