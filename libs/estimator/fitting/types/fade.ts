import { tent } from '../tables.js';
import { clamp, evenSteps } from '../../math/interpolate.js';
import { LeastSquares } from '../../math/least-squares.js';
import { mean, median, sum } from '../../math/statistics.js';
import type { Life } from '../../model/type-knowledge.js';
import { isMeasured } from './hindsight.js';
import type { Teacher } from './survey.js';

const KNOTS = 9;
/** The table spans at least this share of the chemistry's cycle life. */
const SHORTEST_LIFE_SHARE = 0.2;
/** A pack's SOH wanders this far around its trend, and stays there for about so many cycles. */
const WANDER = { sigma: 0.012, cycles: 25 };
const PACK_SIGMA = 0.03;
const NEW_SIGMA = 0.025;
/** In units of the chemistry's usual fade; a bend is the change of the loss from one stretch to the next. */
const SLOPE_SIGMA = 3;
const BEND_SIGMA = 0.012;
const SLOWEST_FADE = 0.1;
/** The spread among packs starts from this, worth so many of them. */
const USUAL_SPREAD = { size: 0.04, count: 2 };
const TELLING_LOSS = 0.05;
const UNSEEN_PACE_SIGMA = 0.6;
const TELLING_KM = 100;

const lastCycles = ({ marks }: Teacher): number => marks.at(-1)?.cycles ?? 0;

/** Each pack's age at its first sample; NaN where nothing tells. */
function startAges(teachers: Teacher[], cyclesPerKm: number): number[] {
  return teachers.map(({ statedCycles, points }) => {
    const first = points.find(({ odometerKm }) => odometerKm >= 0);
    return !Number.isNaN(statedCycles) || !first ? statedCycles : first.odometerKm * cyclesPerKm - first.mark.cycles;
  });
}

/** SOH against age, within packs and across them. Undefined where no capacity was measured. */
export function learnLife(all: Teacher[], cycleLife: number): Life | undefined {
  const driven = all.filter(({ distanceKm }) => distanceKm > TELLING_KM);
  const cyclesPerKm = median(driven.map((teacher) => lastCycles(teacher) / teacher.distanceKm));
  const measured = all.filter(({ marks }) => marks.some(isMeasured));
  const ages = startAges(measured, cyclesPerKm);
  const isDated = ages.some((age) => !Number.isNaN(age));
  const packs = measured
    .map((teacher, index) => ({
      start: isDated ? ages[index] : teacher.earlierCycles,
      marks: teacher.marks.filter(isMeasured),
    }))
    .filter(({ start }) => !Number.isNaN(start));
  if (packs.length === 0) return undefined;
  const oldest = Math.max(...packs.map(({ start, marks }) => start + marks[marks.length - 1].cycles));
  const step = Math.ceil(clamp(oldest, SHORTEST_LIFE_SHARE * cycleLife, 1e5) / (KNOTS - 1));
  const cycles = evenSteps(0, step * (KNOTS - 1), KNOTS);
  const usualLoss = (0.2 / cycleLife) * step;

  const solve = (trust: number[]): number[] => {
    const problem = new LeastSquares(KNOTS + packs.length);
    if (isDated) problem.add([0], [1], 1, NEW_SIGMA ** -2);
    for (let knot = 1; knot < KNOTS; knot++) {
      problem.add([knot - 1, knot], [1, -1], usualLoss, (SLOPE_SIGMA * usualLoss) ** -2 / KNOTS);
      // Packs that each show one moment of their life cannot tell a bend from their own differences.
      if (knot > 1) problem.add([knot - 2, knot - 1, knot], [1, -2, 1], 0, Math.min(BEND_SIGMA, usualLoss / 2) ** -2);
    }
    packs.forEach(({ start, marks }, pack) => {
      const span = marks[marks.length - 1].cycles - marks[0].cycles;
      const weight = Math.max(1, span / WANDER.cycles) / marks.length / WANDER.sigma ** 2;
      for (const mark of marks) {
        const knots = tent(cycles, start + mark.cycles);
        problem.add(
          [...knots.map(([knot]) => knot), KNOTS + pack],
          [...knots.map(([, share]) => share), 1],
          mark.soh,
          weight,
        );
      }
      problem.add([KNOTS + pack], [1], 0, trust[pack] / (PACK_SIGMA ** 2 + marks[marks.length - 1].sigma ** 2));
    });
    return problem.solve();
  };
  // A pack that fades fast must not become the measure of itself.
  let solution = solve(packs.map(() => 1));
  for (let round = 0; round < 3; round++)
    solution = solve(solution.slice(KNOTS).map((offset) => 1 / (1 + (offset / PACK_SIGMA) ** 2)));

  const soh = [Number(clamp(solution[0], 0.4, 1.5).toFixed(5))];
  for (let knot = 1; knot < KNOTS; knot++) {
    const highest = soh[knot - 1] - Math.max(2e-5, SLOWEST_FADE * Math.min(usualLoss, 0.03));
    soh.push(Number(Math.min(highest, Math.max(0.15, solution[knot])).toFixed(5)));
  }
  const offsets = solution.slice(KNOTS).map(Math.abs);
  const mostOffset = 3 * Math.max(0.01, 1.48 * median(offsets));
  const squares = offsets.map((offset) => Math.min(offset, mostOffset) ** 2);
  const { size, count } = USUAL_SPREAD;
  const hasFaded = soh[0] - soh[KNOTS - 1] > TELLING_LOSS && oldest > SHORTEST_LIFE_SHARE * cycleLife;
  const rounded = (value: number): number => Number(value.toPrecision(3));
  return {
    cycles,
    soh,
    sohSigma: rounded(Math.sqrt((sum(squares) + count * size ** 2) / (packs.length + count - 1))),
    paceSigma: rounded(hasFaded ? Math.hypot(0.2, 0.3 / Math.sqrt(packs.length)) : UNSEEN_PACE_SIGMA),
    isDated,
    usualCycles: isDated ? rounded(clamp(mean(packs.map(({ start }) => start)), 0, 1e5)) : 0,
    cyclesPerKm: cyclesPerKm > 0 && cyclesPerKm < 10 ? rounded(cyclesPerKm) : undefined,
  };
}
