export const clamp = (value: number, low: number, high: number): number =>
  value < low ? low : value > high ? high : value;

/** 0 at `zeroAt`, 1 at `oneAt`, linear between and flat beyond. */
export const ramp = (value: number, zeroAt: number, oneAt: number): number =>
  clamp((value - zeroAt) / (oneAt - zeroAt), 0, 1);

/** The fractional index of `x` in an ascending grid, held at the grid's ends. */
export function gridPosition(grid: ArrayLike<number>, x: number): number {
  let high = grid.length - 1;
  if (!(x > grid[0])) return 0;
  if (x >= grid[high]) return high;
  let low = 0;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (grid[middle] <= x) low = middle;
    else high = middle;
  }
  return low + (x - grid[low]) / (grid[high] - grid[low]);
}

export function valueAt(values: ArrayLike<number>, position: number): number {
  const index = position | 0;
  return index >= values.length - 1
    ? values[index]
    : values[index] + (position - index) * (values[index + 1] - values[index]);
}

export const interpolate = (xs: ArrayLike<number>, ys: ArrayLike<number>, x: number): number =>
  valueAt(ys, gridPosition(xs, x));

/** Piecewise linear, continued along the end segments so that the curve has a slope everywhere. */
export function extrapolate(xs: number[], ys: number[], x: number): number {
  const index = Math.min(gridPosition(xs, x) | 0, xs.length - 2);
  return ys[index] + ((x - xs[index]) * (ys[index + 1] - ys[index])) / (xs[index + 1] - xs[index]);
}

export const evenSteps = (from: number, to: number, count: number): number[] =>
  Array.from({ length: count }, (_, index) => from + ((to - from) * index) / (count - 1));
