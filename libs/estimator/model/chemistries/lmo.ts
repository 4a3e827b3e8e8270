import type { Chemistry } from '../chemistry.js';
import { LITHIUM_ION } from './lithium-ion.js';

export const LMO: Chemistry = {
  ...LITHIUM_ION,
  nominalV: 3.8,
  // prettier-ignore
  ocv: [[0, 3.0], [0.03, 3.4], [0.06, 3.54], [0.1, 3.65], [0.2, 3.76], [0.3, 3.83], [0.4, 3.885], [0.5, 3.92],
    [0.6, 3.955], [0.7, 3.995], [0.8, 4.055], [0.9, 4.095], [1, 4.18]],
  ocvErrorV: 0.025,
  resistancesOhmAh: [0.055, 0.02, 0.025, 0.025],
  cycleLife: 800,
};
