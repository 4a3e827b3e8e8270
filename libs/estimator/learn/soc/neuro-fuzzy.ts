import { REFERENCE_C } from '../../model/circuit.js';
import { fuzzySoc } from '../lead-acid/fuzzy-soc.js';
import { orElse } from '../../math/statistics.js';
import { estimateState, type SocMethod } from './method.js';

/** Five output sets cannot place SOC finer than this. */
const RULE_SIGMA = 0.1;

/** Specific gravity, measured or from the network, through the fuzzy rules (Kumar et al.). */
export const neuroFuzzy: SocMethod = {
  start: estimateState,
  step(state, { reading, specificGravity }) {
    if (Number.isNaN(specificGravity)) return;
    state.soc = fuzzySoc(specificGravity, orElse(reading.temperatureC, REFERENCE_C));
    state.sigma = RULE_SIGMA;
  },
};
