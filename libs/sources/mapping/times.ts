import { DateTime } from 'luxon';
import { parseTimeMs } from '#telemetry/time.js';
import { isObject } from '#telemetry/validate.js';

/** As milliseconds these would be the years 5138 and beyond. */
const [MICROSECONDS_FROM, NANOSECONDS_FROM] = [1e14, 1e17];
const WITHOUT_ZONE = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?$/;

/** What our own JSON takes, also as text, in finer units, ending in " UTC", or as Protocol Buffers' seconds and nanos. */
export function timeMsOf(given: unknown, zone: string | undefined): number {
  if (isObject(given)) return parseTimeMs(numberOf(given.seconds) + numberOf(given.nanos ?? 0) / 1e9);
  const number = numberOf(given);
  if (!Number.isNaN(number))
    return parseTimeMs(number / (number >= NANOSECONDS_FROM ? 1e6 : number >= MICROSECONDS_FROM ? 1e3 : 1));
  if (typeof given !== 'string') return NaN;
  const text = given.trim().replace(/ (UTC|GMT)$/, 'Z');
  return zone && WITHOUT_ZONE.test(text)
    ? DateTime.fromISO(text.replace(' ', 'T'), { zone }).toMillis()
    : parseTimeMs(text);
}

const numberOf = (given: unknown): number =>
  typeof given === 'number'
    ? given
    : typeof given === 'string' && /^\s*\d+(\.\d+)?\s*$/.test(given)
      ? Number(given)
      : NaN;
