import { GRAVITY_HIDDEN_UNITS as UNITS, GRAVITY_INPUT_COUNT, GRAVITY_WEIGHT_COUNT } from '../../model/cell-model.js';
import { clamp } from '../../math/interpolate.js';

export interface GravityInputs {
  /** Time under discharge since the last full charge. */
  runTimeH: number;
  cRate: number;
  cellV: number;
  temperatureC: number;
  resistanceOhmAh: number;
}

export interface GravityExample extends GravityInputs {
  specificGravity: number;
}

const GRAVITY_CENTRE = 1.19;
const GRAVITY_SCALE = 0.09;
const SECOND_LAYER = (GRAVITY_INPUT_COUNT + 1) * UNITS;
const OUTPUT_LAYER = SECOND_LAYER + (UNITS + 1) * UNITS;

const scaled = (inputs: GravityInputs): number[] =>
  [
    Math.log1p(inputs.runTimeH) - 1.5,
    4 * inputs.cRate,
    8 * (inputs.cellV - 2.05),
    (inputs.temperatureC - 25) / 20,
    3 * (inputs.resistanceOhmAh - 0.2),
  ].map((value) => clamp(value, -5, 5));

/** Each unit's weights are followed by its bias. */
function layer(
  weights: ArrayLike<number>,
  start: number,
  inputs: number[],
  units: number,
  logistic: boolean,
): number[] {
  const outputs: number[] = [];
  for (let unit = 0, at = start; unit < units; unit++) {
    let total = 0;
    for (const input of inputs) total += weights[at++] * input;
    total += weights[at++];
    outputs.push(logistic ? 1 / (1 + Math.exp(-total)) : total);
  }
  return outputs;
}

function forward(weights: ArrayLike<number>, inputs: number[]): { first: number[]; second: number[]; output: number } {
  const first = layer(weights, 0, inputs, UNITS, true);
  const second = layer(weights, SECOND_LAYER, first, UNITS, true);
  return { first, second, output: layer(weights, OUTPUT_LAYER, second, 1, false)[0] };
}

/** Two hidden layers of 11 logistic units and a linear output. */
export const estimateGravity = (weights: readonly number[], inputs: GravityInputs): number =>
  clamp(GRAVITY_CENTRE + GRAVITY_SCALE * forward(weights, scaled(inputs)).output, 1.05, 1.33);

/** Adds one layer's gradient, and returns the error at its (logistic) inputs. */
function backward(
  weights: Float64Array,
  gradient: Float64Array,
  start: number,
  inputs: number[],
  errors: number[],
): number[] {
  const inputErrors = inputs.map(() => 0);
  let at = start;
  for (const error of errors) {
    for (let index = 0; index < inputs.length; index++, at++) {
      gradient[at] += error * inputs[index];
      inputErrors[index] += error * weights[at] * inputs[index] * (1 - inputs[index]);
    }
    gradient[at++] += error;
  }
  return inputErrors;
}

const BATCH_SIZE = 32;
const GOLDEN_RATIO = 0.618033988749895;

/** Adam on squared error. Start weights and batch order follow fixed sequences, so a run repeats exactly. */
export function trainGravityNetwork(examples: readonly GravityExample[], steps = 20_000): number[] {
  const inputs = examples.map(scaled);
  const weights = Float64Array.from(
    { length: GRAVITY_WEIGHT_COUNT },
    (_, index) => ((index * index * GOLDEN_RATIO) % 1) - 0.5,
  );
  const [gradient, momentum, energy] = [0, 1, 2].map(() => new Float64Array(GRAVITY_WEIGHT_COUNT));
  for (let step = 1; step <= steps; step++) {
    gradient.fill(0);
    for (let draw = step * BATCH_SIZE; draw < (step + 1) * BATCH_SIZE; draw++) {
      const pick = Math.floor(((draw * GOLDEN_RATIO) % 1) * examples.length);
      const { first, second, output } = forward(weights, inputs[pick]);
      const error = output - (examples[pick].specificGravity - GRAVITY_CENTRE) / GRAVITY_SCALE;
      const secondErrors = backward(weights, gradient, OUTPUT_LAYER, second, [error]);
      backward(weights, gradient, 0, inputs[pick], backward(weights, gradient, SECOND_LAYER, first, secondErrors));
    }
    const rate = 0.02 * (1 - step / steps);
    gradient.forEach((slope, index) => {
      momentum[index] += 0.1 * (slope - momentum[index]);
      energy[index] += 0.001 * (slope * slope - energy[index]);
      weights[index] -= (rate * momentum[index]) / (Math.sqrt(energy[index] / (1 - 0.999 ** step)) + 1e-8);
    });
  }
  return Array.from(weights, (weight) => Number(weight.toFixed(5)));
}
