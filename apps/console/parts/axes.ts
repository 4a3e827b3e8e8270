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

/** A drawing is laid out for about the room that it has, so that its text keeps its size on a phone. */
export const drawingWidthPx = (): number => Math.max(300, Math.min(900, innerWidth - 64));
