import type { MethodName } from '../spec.js';
import { coulomb } from './coulomb.js';
import type { SocMethod } from './method.js';
import { neuroFuzzy } from './neuro-fuzzy.js';
import { polarization } from './polarization.js';

/** The filter runs under every method, because limits and faults need its resistances. Here it also reports. */
const kalman: SocMethod = {
  start: () => ({ soc: NaN, sigma: NaN }),
  step(state, { filtered }) {
    state.soc = filtered.soc;
    state.sigma = filtered.sigma;
  },
};

export const METHODS: Record<MethodName, SocMethod> = { kalman, polarization, coulomb, 'neuro-fuzzy': neuroFuzzy };
