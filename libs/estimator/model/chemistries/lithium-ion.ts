import type { Chemistry } from '../chemistry.js';

/** What the lithium-ion chemistries have in common, unless their own file says otherwise. */
export const LITHIUM_ION: Omit<Chemistry, 'ocv' | 'resistancesOhmAh' | 'cycleLife'> = {
  nominalV: 3.7,
  ocvErrorV: 0.018,
  highestSoc: 1,
  hysteresisV: 0.005,
  hysteresisRate: 20,
  activationK: 2800,
  chargeEfficiency: 1,
  fullCharge: { cellV: 4.18, taperC: 0.05 },
  selfDischargePerDay: 0.001,
  restS: 1800,
  plausibleV: [0.3, 4.95],
  ratedC: { charge: 1.5, discharge: 3, peakCharge: 4, peakDischarge: 8 },
  safeArea: { cellMinV: 2.5, cellMaxV: 4.25, chargeMinC: 0, chargeMaxC: 50, dischargeMinC: -20, dischargeMaxC: 60 },
};
