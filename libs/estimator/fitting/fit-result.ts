import type { PackSpec } from '../spec/spec.js';
import type { Lesson } from './types/learn.js';

export interface FitResult {
  /** The given spec, with `cellModel`. */
  spec: PackSpec;
  /** Of the fitted cell, or of a new pack of the type. */
  capacityAh: number;
  /** Per cell, over all logs, above 10 % SOC. */
  rmsErrorV: number;
  logs: { name: string; startSoc: number; temperatureC: number; rmsErrorV: number }[];
  /** The packs that ordinary logs showed. Lab tests have none. */
  packs: Lesson['packs'];
  heldOut: Omit<Lesson['heldOut'], 'inUse'>;
  /** What the logs did not cover. */
  gaps: string[];
}
