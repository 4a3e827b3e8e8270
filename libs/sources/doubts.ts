import type { Sample } from '#estimator/input/sample.js';

type Doubt = [field: keyof Sample, highest: number, unit: string];

/** Above these, a reading is in another unit than its mapping says. */
const DOUBTS: Doubt[] = [
  ['bmsSoc', 1.5, '%'],
  ['voltageV', 12_000, 'mV'],
  ['cellVoltagesV', 100, 'mV'],
  ['cellMinV', 100, 'mV'],
  ['cellMaxV', 100, 'mV'],
];

export const doubtsOf = (sample: Sample): string[] =>
  DOUBTS.filter(([field, highest]) => [sample[field]].flat().every((value) => Number(value) > highest)).map(
    ([field, , unit]) => `${field} cannot be true, and is left out of the estimates. Does it need "unit": "${unit}"?`,
  );
