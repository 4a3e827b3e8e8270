import type { Chemistry } from '../chemistry.js';
import { LITHIUM_ION } from './lithium-ion.js';

/**
 * The curve follows G. Plett's slow tests of an A123 cell (batterysim/esctoolbox-python, MIT), with the step
 * between the two plateaus smoothed away, since makers place it anywhere from 55 to 75 %.
 */
export const LFP: Chemistry = {
  ...LITHIUM_ION,
  nominalV: 3.2,
  // prettier-ignore
  ocv: [[0, 2.5], [0.01, 2.85], [0.03, 3.05], [0.05, 3.13], [0.08, 3.19], [0.1, 3.205], [0.2, 3.245], [0.3, 3.278],
    [0.4, 3.298], [0.6, 3.315], [0.8, 3.332], [0.96, 3.343], [0.98, 3.355], [0.99, 3.375], [1, 3.44]],
  ocvErrorV: 0.014,
  fullErrorV: 0.04,
  hysteresisV: 0.013,
  resistancesOhmAh: [0.06, 0.025, 0.03, 0.03],
  fullCharge: { cellV: 3.5, taperC: 0.35 },
  cycleLife: 3000,
  safeArea: { ...LITHIUM_ION.safeArea, cellMinV: 2.3, cellMaxV: 3.75 },
};
