import { TEN_MINUTES, thresholdDetector } from '../threshold.js';
import { percent } from '../wording.js';

/** A sound BMS's scale is this uneven. Our own doubt, the window's included, comes on top. */
const TOLERATED = 0.06;
const SIGMAS = 2.5;

export const bmsSocDrift = thresholdDetector({
  kind: 'BMS_SOC_DRIFT',
  excess: ({ ownEstimate: estimate, reading }) =>
    Math.abs(reading.bmsSoc - estimate.soc) - TOLERATED - SIGMAS * estimate.sigma,
  severity: 'INFO',
  escalation: { excess: 0.08, severity: 'WARNING' },
  hysteresis: 0.05,
  raiseAfter: TEN_MINUTES,
  clearAfter: { samples: 10, seconds: 6 * 3600 },
  describe: ({ ownEstimate: estimate, reading }) => ({
    value: reading.bmsSoc,
    expected: estimate.soc,
    unit: 'SOC',
    observation: `The BMS shows ${percent(reading.bmsSoc)} of charge where voltage and current say ${percent(estimate.soc)}`,
    action: 'Do not plan on the dashboard figure. Charge to full so that the BMS recalibrates.',
  }),
});
