import { thresholdDetector } from '../threshold.js';
import { percent } from '../wording.js';

const WIDEST_SIGMA = 0.08;

export const lowSoc = thresholdDetector({
  kind: 'LOW_SOC',
  excess: ({ pack, estimate }) => (estimate.sigma < WIDEST_SIGMA ? pack.limits.lowSoc - estimate.soc : NaN),
  severity: 'WARNING',
  hysteresis: 0.05,
  raiseAfter: { samples: 3, seconds: 30 },
  describe: ({ pack, estimate }) => ({
    value: estimate.soc,
    expected: pack.limits.lowSoc,
    unit: 'SOC',
    observation: `The pack is down to ${percent(estimate.soc, 1)} of its charge, under the limit of ${percent(pack.limits.lowSoc)}`,
    action: 'Charge the vehicle.',
  }),
});
