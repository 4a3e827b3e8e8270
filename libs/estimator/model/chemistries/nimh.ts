import type { Chemistry } from '../chemistry.js';

export const NIMH: Chemistry = {
  nominalV: 1.2,
  // prettier-ignore
  ocv: [[0, 1.05], [0.03, 1.17], [0.1, 1.235], [0.2, 1.268], [0.4, 1.295], [0.6, 1.312], [0.8, 1.338], [0.9, 1.362], [1, 1.41]],
  ocvErrorV: 0.015,
  highestSoc: 1,
  hysteresisV: 0.03,
  hysteresisRate: 10,
  resistancesOhmAh: [0.018, 0.008, 0.01, 0.012],
  activationK: 2000,
  chargeEfficiency: 0.95,
  gassingErrorV: 0.03,
  fullCharge: { cellV: 1.47, taperC: 0.3 },
  selfDischargePerDay: 0.01,
  restS: 3600,
  cycleLife: 800,
  plausibleV: [0.2, 2],
  ratedC: { charge: 2, discharge: 5, peakCharge: 15, peakDischarge: 25 },
  safeArea: { cellMinV: 0.95, cellMaxV: 1.6, chargeMinC: 0, chargeMaxC: 45, dischargeMinC: -20, dischargeMaxC: 55 },
};
