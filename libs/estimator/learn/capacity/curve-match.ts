import { clamp, evenSteps, gridPosition, valueAt } from '../../math/interpolate.js';
import { mean, sum } from '../../math/statistics.js';
import type { SteadyCurve, TypeKnowledge } from '../../model/type-knowledge.js';
import type { Direction } from './steady-load.js';
import type { Saved } from '../../phase/saved.js';

/** What a pack has lately shown in one band: the means of its passages, and how many those are worth. */
export const bandState = (saved: Saved) => ({
  band: saved.number(),
  logCharge: saved.number(),
  loadV: saved.number(),
  weight: saved.number(),
});
export type Band = ReturnType<typeof bandState>;
export type Bands = Record<Direction, Band[]>;

export const matchState = (saved: Saved) => ({
  soh: saved.number(),
  sigma: saved.number(),
});
export type Match = ReturnType<typeof matchState>;

// A pack is taken for one of its type at some age, times a size of its own, with a resistance of its own. Age and
// resistance are tried on a grid. Along the bands, a Kalman filter follows the size and the pack's own bends.

const AGES_SOH = evenSteps(0.4, 1.16, 39);
const SIZE_SIGMA = 0.03;
/** In the logarithm of a band's charge, packs differ band by band, and alike over a stretch of voltage. */
const BAND_SIGMA = 0.015;
const BEND_SIGMA = 0.015;
const BEND_V = 0.15;
/** A pack's overpotential over its type's, less 1, which shifts its curve. Most lie near, and a few far. */
const EXCESSES = evenSteps(-0.9, 0.9, 37);
const EXCESS_MISFITS = EXCESSES.map(
  (excess) =>
    -2 * Math.log(0.95 * Math.exp(-0.5 * (excess / 0.09) ** 2) + 0.05 * Math.exp(-0.5 * (excess / 0.35) ** 2)),
);
/** Under a light load, the voltage sensor's error is as much of a shift. */
const LEAST_LOAD_V = 0.06;
const FEWEST_BANDS = 3;
const HOPELESS_MISFIT = 25;
/** The heavier the load, and the further a pack's resistance or age from those that taught, the less it is like them. */
const SIGMA_PER_LOAD_V = 0.08;
const SIGMA_PER_SHIFT_V = 0.5;
const SIGMA_PER_UNSEEN_SOH = 0.15;

/** The bands that the curves know, each with the filter's gains, which depend on neither age nor resistance. */
function stepsOf(curves: SteadyCurve[], shown: Band[][], bandV: number) {
  let [bendVariance, shared, sizeVariance] = [0, 0, SIZE_SIGMA ** 2];
  const steps = curves.flatMap(({ firstBand, scatter }, side) => {
    const known = shown[side].filter(({ band }) => band >= firstBand && band < firstBand + scatter.length);
    return known.map(({ band, logCharge, loadV, weight }, index) => {
      const kept = index > 0 ? Math.exp(((known[index - 1].band - band) * bandV) / BEND_V) : 0;
      const column = band - firstBand;
      bendVariance = kept ** 2 * bendVariance + (1 - kept ** 2) * BEND_SIGMA ** 2;
      shared *= kept;
      const [withBend, withSize] = [bendVariance + shared, sizeVariance + shared];
      const total = withBend + withSize + BAND_SIGMA ** 2 + scatter[column] ** 2 * (0.3 + 0.7 / weight);
      bendVariance -= withBend ** 2 / total;
      shared -= (withBend * withSize) / total;
      sizeVariance -= withSize ** 2 / total;
      const loadBands = (Math.sign(loadV) * Math.hypot(loadV, LEAST_LOAD_V)) / bandV;
      return {
        side,
        column,
        logCharge,
        loadV,
        loadBands,
        kept,
        total,
        bendGain: withBend / total,
        sizeGain: withSize / total,
      };
    });
  });
  return { steps, sizeVariance };
}

function logChargesAt({ sohGrid, logShares }: SteadyCurve, soh: number): number[] {
  const position = gridPosition(sohGrid, soh);
  const [below, above, logSoh] = [logShares[Math.floor(position)], logShares[Math.ceil(position)], Math.log(soh)];
  return below.map((share, column) => logSoh + share + (position % 1) * (above[column] - share));
}

/** The ages and resistances that are not hopeless. */
function fitsOf(curves: SteadyCurve[], steps: ReturnType<typeof stepsOf>['steps']) {
  const fits: { ageSoh: number; soh: number; excess: number; misfit: number }[] = [];
  let least = Infinity;
  for (const ageSoh of AGES_SOH.toReversed()) {
    const rows = curves.map((curve) => logChargesAt(curve, ageSoh));
    EXCESSES.forEach((excess, at) => {
      const hopeless = least + HOPELESS_MISFIT * Math.max(1, least / steps.length);
      let misfit = EXCESS_MISFITS[at];
      let bend = 0;
      let size = 0;
      for (let index = 0; index < steps.length && misfit < hopeless; index++) {
        const step = steps[index];
        const row = rows[step.side];
        const expected = valueAt(row, clamp(step.column - excess * step.loadBands, 0, row.length - 1));
        const surprise = step.logCharge - expected - step.kept * bend - size;
        bend = step.kept * bend + step.bendGain * surprise;
        size += step.sizeGain * surprise;
        misfit += (surprise * surprise) / step.total;
      }
      if (misfit < hopeless) fits.push({ ageSoh, soh: ageSoh * Math.exp(size), excess, misfit });
      least = Math.min(least, misfit);
    });
  }
  return { fits, least };
}

/** The SOH at which the type's curves are most like the pack's. Null without enough of them. */
export function matchCurves(type: TypeKnowledge, shown: Bands): Match | null {
  const directions = (['charge', 'discharge'] as const).filter((direction) => type[direction]);
  const curves = directions.flatMap((direction) => type[direction] ?? []);
  const { steps, sizeVariance } = stepsOf(
    curves,
    directions.map((direction) => shown[direction]),
    type.bandV,
  );
  if (steps.length < FEWEST_BANDS) return null;
  const { fits, least } = fitsOf(curves, steps);
  // Where even the best match is poor, the errors are larger than they were taken to be.
  const poorness = Math.max(1, least / steps.length);
  const weights = fits.map(({ misfit }) => Math.exp((least - misfit) / (2 * poorness)));
  const meanOf = (valueOf: (fit: (typeof fits)[number]) => number): number =>
    sum(fits.map((fit, index) => weights[index] * valueOf(fit))) / sum(weights);
  const [soh, ageSoh] = [meanOf((fit) => fit.soh), meanOf((fit) => fit.ageSoh)];
  const loadV = mean(steps.map((step) => Math.abs(step.loadV)));
  const { sohGrid } = curves[0];
  const sigma = Math.hypot(
    Math.sqrt(meanOf((fit) => (fit.soh - soh) ** 2) + poorness * sizeVariance * soh ** 2),
    type.capacitySigma,
    SIGMA_PER_LOAD_V * loadV,
    SIGMA_PER_SHIFT_V * loadV * meanOf((fit) => fit.excess),
    SIGMA_PER_UNSEEN_SOH * Math.max(0, sohGrid[0] - ageSoh, ageSoh - sohGrid[sohGrid.length - 1]),
  );
  return { soh, sigma };
}
