import type { MethodName } from '../../spec/spec.js';
import { coulomb } from './coulomb.js';
import type { SocMethod } from './method.js';
import { neuroFuzzy } from './neuro-fuzzy.js';
import { polarization } from './polarization.js';

/** The default filter runs under each of these too, because limits and faults need its resistances. */
export const METHODS: Record<Exclude<MethodName, 'kalman'>, SocMethod> = {
  polarization,
  coulomb,
  'neuro-fuzzy': neuroFuzzy,
};
