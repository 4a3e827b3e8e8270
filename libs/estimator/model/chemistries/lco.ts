import type { Chemistry } from '../chemistry.js';
import { LITHIUM_ION } from './lithium-ion.js';

export const LCO: Chemistry = {
  ...LITHIUM_ION,
  // prettier-ignore
  ocv: [[0, 3.0], [0.02, 3.4], [0.05, 3.6], [0.1, 3.68], [0.2, 3.74], [0.3, 3.77], [0.4, 3.795], [0.5, 3.825],
    [0.6, 3.87], [0.7, 3.93], [0.8, 4.0], [0.9, 4.09], [1, 4.19]],
  resistancesOhmAh: [0.14, 0.03, 0.04, 0.05],
  cycleLife: 500,
  safeArea: { ...LITHIUM_ION.safeArea, cellMinV: 2.7, cellMaxV: 4.3 },
};
