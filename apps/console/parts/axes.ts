/** Round steps that cover a range in about five. */
export function ticksOver(low: number, high: number): number[] {
  const rough = (high - low) / 6;
  const step =
    ([1, 2, 5].find((size) => size >= rough / 10 ** Math.floor(Math.log10(rough))) ?? 10) *
    10 ** Math.floor(Math.log10(rough));
  const first = Math.floor(low / step);
  return Array.from({ length: Math.ceil(high / step) - first + 1 }, (_, index) => (first + index) * step);
}

export const scale =
  (ticks: number[], from: number, to: number) =>
  (value: number): number =>
    from + ((to - from) * (value - ticks[0])) / (ticks[ticks.length - 1] - ticks[0]);
