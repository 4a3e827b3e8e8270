import { UNSAVED } from '../phase/saved.js';

/** How long a condition must hold, in both samples and time, before it counts. */
export interface Patience {
  samples: number;
  seconds: number;
}

export const streakState = (saved = UNSAVED) => ({
  count: saved.number(0),
  sinceMs: saved.number(),
  /** Time observed: a gap adds nothing. */
  seconds: saved.number(0),
});
export type Streak = ReturnType<typeof streakState>;

/** The longest pause between two samples that counts as observed. */
const LONGEST_STEP_S = 900;

/** Extends or ends the streak, and says whether it has lasted long enough. */
export function persists(streak: Streak, holds: boolean, { timeMs }: { timeMs: number }, patience: Patience): boolean {
  if (!holds) {
    streak.count = 0;
    return false;
  }
  if (streak.count++ === 0) {
    streak.sinceMs = timeMs;
    streak.seconds = 0;
  } else {
    streak.seconds = Math.min((timeMs - streak.sinceMs) / 1000, streak.seconds + LONGEST_STEP_S);
  }
  return streak.count >= patience.samples && streak.seconds >= patience.seconds;
}
