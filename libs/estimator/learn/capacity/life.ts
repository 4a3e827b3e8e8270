import { extrapolate } from '../../math/interpolate.js';
import type { Life } from '../../model/type-knowledge.js';

const LOWEST_SOH = 0.3;

export const sohAtAge = ({ cycles, soh }: Life, ageCycles: number): number =>
  Math.max(LOWEST_SOH, extrapolate(cycles, soh, ageCycles));

export const ageAtSoh = ({ cycles, soh }: Life, reached: number): number =>
  extrapolate(soh.toReversed(), cycles.toReversed(), reached);

export const fadePerCycleAt = ({ cycles, soh }: Life, ageCycles: number): number =>
  extrapolate(cycles, soh, ageCycles) - extrapolate(cycles, soh, ageCycles + 1);

/** The type's SOH over its life, and the range that holds about nineteen packs in twenty. */
export const bandOf = ({
  cycles,
  soh,
  sohSigma,
}: Life): { cycles: number; soh: number; lowSoh: number; highSoh: number }[] =>
  cycles.map((age, at) => ({
    cycles: age,
    soh: soh[at],
    lowSoh: soh[at] - 2 * sohSigma,
    highSoh: soh[at] + 2 * sohSigma,
  }));

/** What packs of the type hold at an age. NaN unless both that age and theirs are known. */
export const sohOfPeers = (life: Life | undefined, ageCycles: number, isDated: boolean): number =>
  life?.isDated && isDated ? sohAtAge(life, ageCycles) : NaN;
