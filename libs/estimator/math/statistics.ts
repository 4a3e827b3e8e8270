const LONGEST_REUSED = 4096;
let unsorted = new Float64Array(0);

/** Moves the value of that rank to its place among the first `count`, with none larger before it and none smaller after. */
function select(values: Float64Array, count: number, rank: number): number {
  for (let low = 0, high = count - 1; low < high;) {
    const pivot = values[rank];
    let left = low,
      right = high;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const swapped = values[left];
      values[left++] = values[right];
      values[right--] = swapped;
    }
    if (right < rank) low = left;
    if (rank < left) high = right;
  }
  return values[rank];
}

/** NaN entries are left out; NaN if nothing remains. */
export function quantile(values: ArrayLike<number>, share: number): number {
  const known = values.length <= unsorted.length ? unsorted : new Float64Array(values.length);
  if (known.length <= LONGEST_REUSED) unsorted = known;
  known.set(values);
  let count = 0;
  for (let index = 0; index < values.length; index++) if (!Number.isNaN(known[index])) known[count++] = known[index];
  if (count === 0) return NaN;
  const position = share * (count - 1);
  const below = select(known, count, Math.floor(position));
  let above = position % 1 > 0 ? Infinity : below;
  for (let index = Math.floor(position) + 1; index < count; index++) if (known[index] < above) above = known[index];
  return below + (position % 1) * (above - below);
}

export const median = (values: ArrayLike<number>): number => quantile(values, 0.5);

/** The median absolute deviation, scaled to equal sigma for normal data. One bad cell cannot move it. */
export function robustSigma(values: Float64Array): number {
  const centre = median(values);
  return 1.4826 * median(values.map((value) => Math.abs(value - centre)));
}

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
export const mean = (values: readonly number[]): number => sum(values) / values.length;
export const rootMeanSquare = (values: readonly number[]): number => Math.sqrt(mean(values.map((value) => value ** 2)));

/** Of two independent errors. `Math.hypot` guards against overflow, at ten times the cost. */
export const inQuadrature = (one: number, other: number): number => Math.sqrt(one * one + other * other);

/** Logistic approximation of the normal distribution function, within 0.0002. */
export const normalCdf = (z: number): number => 1 / (1 + Math.exp(-1.5976 * z - 0.070566 * z * z * z));

/** The 90th percentile of the standard normal distribution. */
export const Z_90 = 1.2816;

export const orNull = (value: number): number | null => (Number.isFinite(value) ? value : null);
export const orElse = (value: number, fallback: number): number => (Number.isNaN(value) ? fallback : value);

/** To whole parts of `steps`, as figures of single cells are given: they are many, and digits cost storage. */
export const roundedTo = (value: number, steps: number): number => Math.round(value * steps) / steps + 0;
