import type { Chemistry } from '../chemistry.js';
import { LITHIUM_ION } from './lithium-ion.js';

export const NMC: Chemistry = {
  ...LITHIUM_ION,
  // prettier-ignore
  ocv: [[0, 3.0], [0.02, 3.3], [0.05, 3.43], [0.1, 3.485], [0.2, 3.565], [0.3, 3.618], [0.4, 3.652], [0.5, 3.695],
    [0.6, 3.77], [0.7, 3.862], [0.8, 3.962], [0.9, 4.068], [1, 4.18]],
  // High-voltage grades reach 4.3 V in ordinary service.
  highestSoc: 1.12,
  fullCharge: undefined,
  resistancesOhmAh: [0.07, 0.025, 0.03, 0.03],
  cycleLife: 1500,
  safeArea: { ...LITHIUM_ION.safeArea, cellMinV: 2.8, cellMaxV: 4.3 },
};
