import type { Saved } from '../phase/saved.js';

/** The latest time that a new pack was fitted under this id. */
export const replacementState = (saved: Saved) => ({
  timeMs: saved.number(),
  /** By a date in the spec, or else by a jump of the capacity. */
  isStated: saved.flag(),
  /** The equivalent full cycles of the packs before it. */
  cyclesBefore: saved.number(0),
  /** It was the latest reading that showed it. */
  isJustFound: saved.flag(),
});
export type Replacement = ReturnType<typeof replacementState>;
