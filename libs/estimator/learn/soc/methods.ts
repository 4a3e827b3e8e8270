import type { MethodName } from '../../spec/spec.js';
import { coulomb } from './coulomb.js';
import type { SocEstimate, SocMethod } from './method.js';
import { neuroFuzzy } from './neuro-fuzzy.js';
import { polarization } from './polarization.js';
import type { Layout } from '../../phase/saved.js';

type OtherMethod = Exclude<MethodName, 'kalman'>;

/** The default filter runs under each of these too, because limits and faults need its resistances. */
export const METHODS: Record<OtherMethod, SocMethod> = {
  polarization,
  coulomb,
  'neuro-fuzzy': neuroFuzzy,
};

export const methodsState: Layout<Record<OtherMethod, SocEstimate>> = (saved) => ({
  polarization: polarization.start(saved),
  coulomb: coulomb.start(saved),
  'neuro-fuzzy': neuroFuzzy.start(saved),
});
