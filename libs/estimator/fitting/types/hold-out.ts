import type { Trial } from '../trials.js';
import { clamp } from '../../math/interpolate.js';
import type { PackSpec } from '../../spec/spec.js';
import { DAY_MS } from '../../math/units.js';
import { isMeasured, type Point } from './hindsight.js';
import type { Teacher } from './survey.js';

/** One part in this many is held out: whole packs where there are that many, and otherwise stretches of each. */
const ONE_IN = 4;
const STRETCH = { cycles: 2, durationMs: 5 * DAY_MS, points: 6000 };
const MOST_STRETCHES = 8;
/** A short charge is at most this much of a real one, and at least this. */
const SHORT_CHARGE_SOC = { from: 0.3, to: 0.9, least: 0.2 };

function stretchesOf(points: Point[]): Point[][] {
  const mostPoints = Math.min(STRETCH.points, Math.ceil(points.length / ONE_IN));
  const stretches: Point[][] = [];
  for (const point of points) {
    const open = stretches.at(-1);
    const isOpen =
      open &&
      open.length < mostPoints &&
      point.mark.cycles - open[0].mark.cycles < STRETCH.cycles &&
      point.timeMs - open[0].timeMs < STRETCH.durationMs;
    if (isOpen) open.push(point);
    else stretches.push([point]);
  }
  return stretches;
}

function shortChargeIn(points: Point[]): Point[] {
  const { from, to, least } = SHORT_CHARGE_SOC;
  let charge: Point[] = [];
  for (const point of points) {
    if (point.isCharging && point.isCounted && point.soc >= from && point.soc <= to) charge.push(point);
    else if (charge.length > 0 && charge[charge.length - 1].soc - charge[0].soc >= least) return charge;
    else charge = [];
  }
  return [];
}

function trialOf(points: Point[], { capacityAh, cellsInSeries }: PackSpec): Trial {
  const { mark } = points[points.length - 1];
  return {
    samples: points.map(({ timeMs, cRate, cellV, temperatureC, speedKph, odometerKm }) => ({
      timeMs,
      currentA: cRate * capacityAh,
      voltageV: cellV * cellsInSeries,
      temperaturesC: [temperatureC],
      speedKph,
      odometerKm,
    })),
    socs: points.map(({ soc }) => clamp(soc, 0, 1)),
    soh: isMeasured(mark) ? mark.soh : NaN,
  };
}

/** Splits the packs into what teaches and what tests. The tests are spread evenly, and end with the latest data. */
export function holdOut(teachers: Teacher[], spec: PackSpec): { kept: Teacher[]; trials: Trial[]; packCount: number } {
  const isByPack = teachers.length >= ONE_IN;
  const held: Point[][] = [];
  const kept = teachers.flatMap((teacher, index) => {
    if (isByPack && index % ONE_IN !== 1) return [teacher];
    const stretches = stretchesOf(teacher.points);
    const isHeld = (_: Point[], at: number): boolean => isByPack || at % ONE_IN === ONE_IN - 2;
    held.push(...stretches.filter(isHeld));
    const points = stretches.filter((stretch, at) => !isHeld(stretch, at)).flat();
    const marks = new Set(points.map(({ mark }) => mark));
    return isByPack ? [] : [{ ...teacher, points, marks: [...marks] }];
  });
  const stride = Math.ceil(held.length / MOST_STRETCHES);
  const trials = held
    .filter((_, at) => (held.length - 1 - at) % stride === 0)
    .flatMap((points) => [points, shortChargeIn(points)])
    .filter(({ length }) => length > 1)
    .map((points) => trialOf(points, spec));
  return { kept, trials, packCount: teachers.length - kept.length };
}
