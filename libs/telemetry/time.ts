import { isoTime, MINUTE_MS } from '#estimator/math/units.js';

/** Units count from 1970 or 2000 until their clock is set. */
export const EARLIEST_TIME_MS = Date.UTC(2005, 0, 1);
export const CLOCK_SKEW_MS = 15 * MINUTE_MS;
/** As seconds this is the year 5138, as milliseconds 1973. */
const MILLISECONDS_FROM = 1e11;
const ISO_WITH_ZONE = /^(\d{4})-(\d\d)-(\d\d)[T ]\d\d:\d\d(:\d\d(\.\d{1,9})?)?(Z|[+-]\d\d(:?\d\d)?)$/i;

export const isCalendarDay = (year: number, month: number, day: number): boolean =>
  month >= 1 && month <= 12 && day >= 1 && (day <= 28 || day <= new Date(Date.UTC(year, month, 0)).getUTCDate());

/** ISO 8601 with a zone, or Unix seconds or milliseconds. NaN for anything else. */
export function parseTimeMs(value: unknown): number {
  if (typeof value === 'number')
    return Math.abs(value) > 8e15 ? NaN : Math.round(Math.abs(value) < MILLISECONDS_FROM ? value * 1000 : value);
  const match = typeof value === 'string' ? ISO_WITH_ZONE.exec(value) : null;
  if (!match || !isCalendarDay(Number(match[1]), Number(match[2]), Number(match[3]))) return NaN;
  return Date.parse(match[6].length === 3 ? `${match[0]}:00` : match[0]);
}

/** Why a vehicle cannot have measured anything at this time, or null. */
export function clockProblem(timeMs: number, nowMs: number): string | null {
  if (timeMs < EARLIEST_TIME_MS) return `${isoTime(timeMs)} is before 2005: the unit's clock is not set`;
  if (timeMs > nowMs + CLOCK_SKEW_MS)
    return `${isoTime(timeMs)} is more than ${CLOCK_SKEW_MS / MINUTE_MS} minutes in the future`;
  return null;
}
