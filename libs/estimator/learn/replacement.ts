/** The latest time that a new pack was fitted under this id. */
export interface Replacement {
  timeMs: number;
  /** By a date in the spec, or else by a jump of the capacity. */
  isStated: boolean;
  /** The equivalent full cycles of the packs before it. */
  cyclesBefore: number;
  /** It was the latest reading that showed it. */
  isJustFound: boolean;
}

export const noReplacement = (): Replacement => ({ timeMs: NaN, isStated: false, cyclesBefore: 0, isJustFound: false });
