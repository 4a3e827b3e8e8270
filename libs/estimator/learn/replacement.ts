import type { PackSpec } from '../spec/spec.js';

/** The latest time that a new pack was fitted under this id. */
export interface Replacement {
  timeMs: number;
  /** By a date in the spec, or else by a jump of the capacity. */
  isStated: boolean;
  /** The equivalent full cycles of the packs before it. */
  cyclesBefore: number;
}

export const noReplacement = (): Replacement => ({ timeMs: NaN, isStated: false, cyclesBefore: 0 });

/** The spec's dates up to a time. Later ones have not touched an estimator that stands there. */
export const statedUpTo = ({ replacedAt = [] }: PackSpec, timeMs: number): string[] =>
  replacedAt.filter((time) => Date.parse(time) <= timeMs);
