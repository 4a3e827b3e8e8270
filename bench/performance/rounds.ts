import { median } from '#estimator/math/statistics.js';

export const ROUNDS = 3;

/** The median of three rounds, after one that warms up caches and compilers for every system alike. */
export async function medianOf(measure: (round: number) => Promise<number>, rounds = ROUNDS): Promise<number> {
  const results: number[] = [];
  for (let round = 0; round <= rounds; round++) results.push(await measure(round));
  return median(results.slice(1));
}

export const shown = (value: number): string =>
  Number.isFinite(value) ? String(Number(value.toPrecision(value < 1000 ? 3 : 4))) : 'skipped';

/** A table row: what, the ratio, its target, and the two figures behind it. */
export const ratioRow = (what: string, ours: number, theirs: number, unit: string, target: string): string[] => [
  what,
  shown(ours / theirs),
  target,
  `${shown(ours)} against ${shown(theirs)} ${unit}`,
];
