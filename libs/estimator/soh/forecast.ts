import { Z_90 } from '../math/statistics.js';
import { DAY_MS, isoTime } from '../units.js';

/** What a forecast needs, kept with the pack's state. */
export interface FadeTrend {
  timeMs: number;
  soh: number;
  sohSigma: number;
  fadePerDay: number;
  fadeSigmaPerDay: number;
}

export interface SohForecast {
  limit: number;
  earliest: string | null;
  expected: string | null;
  latest: string | null;
}

const HORIZON_DAYS = 30 * 365;
/** Cells age on the shelf too: about 1.5 % a year. */
const CALENDAR_FADE_PER_DAY = 0.015 / 365;

/** Blends the measured fade per cycle with the chemistry's typical one, by their uncertainties. */
export function fadeRate(
  measured: { fadePerCycle: number; fadeSigma: number },
  cycleLife: number,
  cyclesPerDay: number,
): Pick<FadeTrend, 'fadePerDay' | 'fadeSigmaPerDay'> {
  const typical = 0.2 / cycleLife;
  const priorVariance =
    (0.6 * typical) ** 2 + Math.max(0, (-measured.fadePerCycle - typical) ** 2 - 4 * measured.fadeSigma ** 2);
  const gain = priorVariance / (priorVariance + measured.fadeSigma ** 2);
  const perCycle = Math.max(0, typical + gain * (-measured.fadePerCycle - typical));
  return {
    fadePerDay: CALENDAR_FADE_PER_DAY + perCycle * cyclesPerDay,
    fadeSigmaPerDay: Math.hypot(0.5 * CALENDAR_FADE_PER_DAY, Math.sqrt((1 - gain) * priorVariance) * cyclesPerDay),
  };
}

/** When SOH reaches `limit` if use goes on as so far: an 80 % range. A date is null beyond thirty years. */
export function forecastSoh(trend: FadeTrend, limit: number): SohForecast {
  const dateAt = (sigmas: number): string | null => {
    const fadePerDay = trend.fadePerDay * Math.exp((-sigmas * trend.fadeSigmaPerDay) / trend.fadePerDay);
    const days = Math.max(0, trend.soh + sigmas * trend.sohSigma - limit) / fadePerDay;
    return days <= HORIZON_DAYS ? isoTime(trend.timeMs + Math.round(days) * DAY_MS) : null;
  };
  // Two independent errors share the margin, so each takes 1/√2 of it.
  const sigmas = Z_90 / Math.SQRT2;
  return { limit, earliest: dateAt(-sigmas), expected: dateAt(0), latest: dateAt(sigmas) };
}
