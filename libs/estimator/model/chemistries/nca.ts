import type { Chemistry } from '../chemistry.js';
import { LITHIUM_ION } from './lithium-ion.js';

/** The curve follows the Panasonic 18650PF tests of P. Kollmeyer (doi:10.17632/wykht8y7tg.1). */
export const NCA: Chemistry = {
  ...LITHIUM_ION,
  nominalV: 3.6,
  // prettier-ignore
  ocv: [[0, 2.8], [0.03, 3.12], [0.06, 3.25], [0.1, 3.33], [0.15, 3.39], [0.2, 3.455], [0.3, 3.545], [0.4, 3.605],
    [0.5, 3.668], [0.6, 3.772], [0.7, 3.863], [0.8, 3.95], [0.9, 4.058], [0.96, 4.11], [1, 4.185]],
  resistancesOhmAh: [0.08, 0.03, 0.04, 0.04],
  cycleLife: 1000,
};
