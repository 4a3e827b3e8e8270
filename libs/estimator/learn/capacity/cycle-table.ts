import { interpolate } from '../../math/interpolate.js';

/** Capacity against the share of cycle life used: quick at first, then steady, then a knee. */
const LIFE_USED = [0, 0.1, 0.5, 1, 1.5, 2];
const CAPACITY = [1, 0.97, 0.9, 0.8, 0.62, 0.4];

export const sohByCycleTable = (cycles: number, cycleLife: number): number =>
  interpolate(LIFE_USED, CAPACITY, cycles / cycleLife);
