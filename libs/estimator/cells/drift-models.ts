import { dot } from '../math/least-squares.js';
import { absorb, beliefOf, varianceAlong, type Belief } from '../math/linear-filter.js';
import { DAY_MS } from '../math/units.js';
import type { Saved } from '../phase/saved.js';

const CAUSES = ['leak', 'capacity'] as const;

/** Why a cell falls behind the others. */
export const causeState = (saved: Saved) => ({
  /** Counted from 0. */
  index: saved.number(),
  cause: saved.choice(CAUSES),
  /** Leak per day, or share of capacity lost. */
  size: saved.number(),
  sigma: saved.number(),
  onsetMs: saved.number(),
  /** Full charges at which it was too far behind to measure. With any, `size` is only the least it can be. */
  chargesOutOfSight: saved.number(0),
});
export type Diagnosis = ReturnType<typeof causeState>;

/** One cell's offset at one time. */
export interface Observation {
  timeMs: number;
  soc: number;
  slopeV: number;
  offset: number;
  variance: number;
}

/** How well one explanation fits a cell's history. */
export interface Explanation {
  /** Chi-square, with the prior's share. Lower is better. */
  misfit: number;
  /** Leak per day, share of capacity lost, or step in SOC. */
  size: number;
  sigma: number;
  /** For lost capacity: how far the cell's place at full charge has moved. */
  shiftAtFull: number;
  onsetMs: number;
}

export interface Explanations {
  healthy: Explanation;
  leak: Explanation;
  capacity: Explanation;
  step: Explanation;
}

/** A healthy cell has a steady offset, a capacity within a few per cent, and a measuring channel off by millivolts. */
const HEALTHY_SIGMAS = [0.1, 0.02, 0.003];
const LEAK_SIGMA_PER_DAY = 0.02;
const CAPACITY_SIGMA = 0.15;
const STEP_SIGMA = 0.1;
/** A cell that loses capacity keeps its place at full charge, or wherever it stood at the time. */
const PIVOT_SIGMA = 0.025;
const MOST_ONSETS = 12;
const WILD_SURPRISE = 40;

function fit(
  observations: Observation[],
  onsetMs: number,
  sigmas: number[],
  termsOf: (observation: Observation) => number[],
): Explanation {
  const allSigmas = [...HEALTHY_SIGMAS, ...sigmas];
  const belief: Belief = beliefOf(
    allSigmas.map(() => 0),
    allSigmas,
  );
  let misfit = 0;
  for (const observation of observations) {
    const fault = observation.timeMs >= onsetMs ? termsOf(observation) : sigmas.map(() => 0);
    const terms = [1, 1 - observation.soc, 1 / observation.slopeV, ...fault];
    const surprise =
      (observation.offset - dot(terms, belief.mean)) ** 2 / (varianceAlong(belief, terms) + observation.variance);
    // Heavy tails: one wild point neither bends the fit nor decides between explanations.
    absorb(belief, terms, observation.offset, observation.variance * Math.max(1, surprise / WILD_SURPRISE));
    misfit += WILD_SURPRISE * Math.log1p(surprise / WILD_SURPRISE);
  }
  const size = HEALTHY_SIGMAS.length;
  return {
    misfit,
    size: belief.mean[size] ?? 0,
    sigma: Math.sqrt(belief.covariance[size]?.[size] ?? 0),
    shiftAtFull: belief.mean[size + 1] ?? 0,
    onsetMs,
  };
}

/** Tries a dozen onsets across the history, then every one beside the best. */
function bestOnset(observations: Observation[], explain: (onsetMs: number) => Explanation): Explanation {
  const stride = Math.ceil(observations.length / MOST_ONSETS);
  let best = explain(observations[0].timeMs),
    bestIndex = 0;
  const consider = (index: number): void => {
    if (index <= 0 || index >= observations.length) return;
    const candidate = explain(observations[index].timeMs);
    if (candidate.misfit < best.misfit) [best, bestIndex] = [candidate, index];
  };
  for (let index = observations.length - 1; index > 0; index -= stride) consider(index);
  const centre = bestIndex;
  for (let shift = 1; shift < stride; shift++) {
    consider(centre - shift);
    consider(centre + shift);
  }
  return best;
}

/** An offset that grows with time is a leak, one that follows depth of discharge is capacity, a constant one is imbalance. */
export const explainDrift = (observations: Observation[]): Explanations => ({
  healthy: fit(observations, observations[0].timeMs, [], () => []),
  leak: bestOnset(observations, (onsetMs) =>
    fit(observations, onsetMs, [LEAK_SIGMA_PER_DAY], ({ timeMs }) => [(onsetMs - timeMs) / DAY_MS]),
  ),
  capacity: bestOnset(observations, (onsetMs) =>
    fit(observations, onsetMs, [CAPACITY_SIGMA, PIVOT_SIGMA], ({ soc }) => [soc - 1, 1]),
  ),
  step: bestOnset(observations, (onsetMs) => fit(observations, onsetMs, [STEP_SIGMA], () => [-1])),
});
