import { DAY_MS, HOUR_MS } from '#estimator/math/units.js';
import type { Random } from './random.js';

export interface Activity {
  kind: 'drive' | 'charge';
  fromMs: number;
  /** A charge ends earlier, when the pack is full. */
  toMs: number;
  cruiseKph: number;
  /** Replaces the depot charger's rate. */
  chargeC?: number;
}

/** One day of a delivery vehicle: two rounds, and on most evenings a charge. */
export function planDay(dayStartMs: number, random: Random): Activity[] {
  const at = (hour: number): number => dayStartMs + Math.round((hour * HOUR_MS) / 1000) * 1000;
  const round = (fromHour: number): Activity => ({
    kind: 'drive',
    fromMs: at(fromHour),
    toMs: at(fromHour + random.between(1.2, 2.4)),
    cruiseKph: random.between(30, 75),
  });
  const rounds = [round(random.between(6, 8)), round(random.between(12, 14))];
  return random.next() < 0.85
    ? [
        ...rounds,
        { kind: 'charge', fromMs: at(random.between(17, 18)), toMs: dayStartMs + DAY_MS - 1000, cruiseKph: 0 },
      ]
    : rounds;
}

/** A mild climate: the season, and the day's own swing. */
export const ambientC = (timeMs: number): number =>
  16 -
  8 * Math.cos((2 * Math.PI * (timeMs / DAY_MS - 15)) / 365.25) -
  4 * Math.cos((2 * Math.PI * (timeMs / HOUR_MS - 3)) / 24);

/** Battery power per kWh of pack, so that a bus and a van work their packs alike. Negative when braking. */
export function tractionKwPerKwh(speedKph: number, accelerationKphPerS: number, outsideC: number): number {
  const wheel = speedKph * (0.0016 + 2.2e-7 * speedKph ** 2 + 0.0024 * accelerationKphPerS);
  return (wheel > 0 ? wheel : 0.6 * wheel) + 0.008 + 0.0015 * Math.max(0, 15 - outsideC);
}
