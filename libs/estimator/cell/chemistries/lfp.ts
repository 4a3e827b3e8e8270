import type { Chemistry } from '../chemistry.js';
import { LITHIUM_ION } from './lithium-ion.js';

/** The curve follows G. Plett's slow tests of an A123 cell (batterysim/esctoolbox-python, MIT). */
export const LFP: Chemistry = {
  ...LITHIUM_ION,
  nominalV: 3.2,
  // prettier-ignore
  ocv: [[0, 2.5], [0.01, 2.85], [0.03, 3.05], [0.05, 3.13], [0.08, 3.19], [0.1, 3.205], [0.2, 3.245], [0.3, 3.278],
    [0.4, 3.296], [0.55, 3.304], [0.62, 3.312], [0.72, 3.334], [0.8, 3.339], [0.96, 3.348], [0.98, 3.365],
    [0.99, 3.4], [1, 3.52]],
  ocvErrorV: 0.012,
  hysteresisV: 0.013,
  resistancesOhmAh: [0.06, 0.025, 0.03, 0.03],
  fullCharge: { cellV: 3.52, taperC: 0.35 },
  cycleLife: 3000,
  safeArea: { ...LITHIUM_ION.safeArea, cellMinV: 2.3, cellMaxV: 3.75 },
};
