import { trainGravityNetwork, type GravityExample } from '../learn/lead-acid/gravity-network.js';
import { packOf } from '../spec/pack.js';
import { Pipeline } from '../pipeline.js';
import type { PackSpec } from '../spec/spec.js';
import type { LabLog } from './lab-log.js';

const FEWEST_EXAMPLES = 20;

/** The network's inputs as the estimator would form them, beside each measured specific gravity. */
export function gravityExamples(logs: readonly LabLog[], spec: PackSpec): GravityExample[] {
  return logs.flatMap(({ samples }) => {
    const pipeline = new Pipeline(packOf(spec));
    return samples.flatMap((sample) => {
      const { cleaned, health } = pipeline.step(sample);
      const inputs = health.electrolyte.networkInputs;
      const { specificGravity } = cleaned.reading;
      return inputs && !Number.isNaN(specificGravity) ? [{ ...inputs, specificGravity }] : [];
    });
  });
}

/** Undefined where the logs hold too few readings of specific gravity. */
export function fitGravityWeights(logs: readonly LabLog[], spec: PackSpec): number[] | undefined {
  const examples = spec.chemistry === 'LEAD_ACID' ? gravityExamples(logs, spec) : [];
  return examples.length >= FEWEST_EXAMPLES ? trainGravityNetwork(examples) : undefined;
}
