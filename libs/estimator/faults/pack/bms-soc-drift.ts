import { TEN_MINUTES, thresholdDetector } from '../threshold.js';
import { percent } from '../wording.js';

/** A BMS shows its usable window only, which alone puts it several points off. */
const TOLERATED = 0.1;
const WIDEST_SIGMA = 0.04;

export const bmsSocDrift = thresholdDetector({
  kind: 'BMS_SOC_DRIFT',
  excess: ({ estimate, reading }) =>
    estimate.sigma < WIDEST_SIGMA ? Math.abs(reading.bmsSoc - estimate.soc) - TOLERATED - estimate.sigma : NaN,
  severity: 'INFO',
  escalation: { excess: 0.08, severity: 'WARNING' },
  hysteresis: 0.05,
  raiseAfter: TEN_MINUTES,
  clearAfter: { samples: 10, seconds: 6 * 3600 },
  describe: ({ estimate, reading }) => ({
    value: reading.bmsSoc,
    expected: estimate.soc,
    unit: 'SOC',
    observation: `The BMS shows ${percent(reading.bmsSoc)} of charge where voltage and current say ${percent(estimate.soc)}`,
    action: 'Do not plan on the dashboard figure. Charge to full so that the BMS recalibrates.',
  }),
});
