import type { Chemistry } from '../chemistry.js';

export const LEAD_ACID: Chemistry = {
  nominalV: 2,
  // prettier-ignore
  ocv: [[0, 1.85], [0.04, 1.905], [0.1, 1.94], [0.2, 1.972], [0.4, 2.022], [0.6, 2.066], [0.8, 2.108], [1, 2.15]],
  ocvErrorV: 0.015,
  highestSoc: 1,
  hysteresisV: 0.004,
  hysteresisRate: 20,
  resistancesOhmAh: [0.09, 0.06, 0.06, 0.08],
  activationK: 1500,
  chargeEfficiency: 0.95,
  gassingErrorV: 0.15,
  fullCharge: { cellV: 2.25, taperC: 0.015 },
  selfDischargePerDay: 0.002,
  restS: 7200,
  cycleLife: 400,
  plausibleV: [0.3, 3],
  ratedC: { charge: 0.3, discharge: 3, peakCharge: 1.5, peakDischarge: 15 },
  safeArea: { cellMinV: 1.7, cellMaxV: 2.5, chargeMinC: -20, chargeMaxC: 50, dischargeMinC: -30, dischargeMaxC: 55 },
};
