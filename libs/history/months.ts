/** The start of the UTC month that holds `timeMs`, or of the one `later` months on. */
export function monthStartMs(timeMs: number, later = 0): number {
  const date = new Date(timeMs);
  return Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + later);
}

/** No chunk spans two months, so none that holds a time starts longer before it than this. */
export const LONGEST_MONTH_MS = 31 * 86_400_000;
