import type { Habits } from '../../model/type-knowledge.js';
import { packOf } from '../../spec/pack.js';
import { Pipeline } from '../../pipeline.js';
import type { Sample } from '../../input/sample.js';
import type { SteadyReading } from '../../learn/capacity/steady-load.js';
import { equivalentCycles } from '../../account/usage.js';
import type { PackSpec } from '../../spec/spec.js';
import { placeInWindow, withHindsight, type Mark } from './hindsight.js';

/** One pack's ordinary telemetry, in time order. It is read once. */
export interface PackLog {
  name: string;
  samples: Iterable<Sample>;
  /** Where it differs from the type's. */
  currentCalibration?: PackSpec['currentCalibration'];
  /** The pack's age at its last sample, where more is known of that than the log shows. */
  age?: { cycles: number; isDated: boolean };
}

/** A cleaned sample, and what hindsight says of the pack at that time. */
export interface Point extends SteadyReading {
  timeMs: number;
  elapsedS: number;
  isCharging: boolean;
  temperatureC: number;
  speedKph: number;
  odometerKm: number;
  bmsSoc: number;
  /** Where the stock model had the pack on its curve. */
  place: number;
  placeSigma: number;
  mark: Mark;
  /** In the pack's window. */
  soc: number;
}

/** What one pack has to teach. Charge is over the rated capacity. */
export interface Teacher {
  name: string;
  points: Point[];
  marks: Mark[];
  /** On the stock curve; null for a cell on a bench. */
  window: { emptySoc: number; fullSoc: number; sigma: number } | null;
  /** At its first sample; NaN where only an odometer, if anything, tells. */
  statedCycles: number;
  /** Seen before its first sample. */
  earlierCycles: number;
  distanceKm: number;
  chargePerKm: number;
  habits: Habits;
}

const MARK_EVERY_CYCLES = 0.2;
/** Closer samples of a vehicle add nothing but work. */
export const CLOSEST_MS = 4500;

const markOf = ({ health: { capacity } }: Pipeline, cycles: number): Mark => ({
  cycles,
  soh: capacity.soh,
  sigma: capacity.source === 'CYCLE_TABLE' ? Infinity : capacity.sohSigma,
  bmsStretch: capacity.bmsCapacity / capacity.soh,
});

function pointOf({ reading, electrical, cleaned }: Pipeline, mark: Mark): Point {
  return {
    timeMs: reading.timeMs,
    elapsedS: reading.elapsedS,
    isCounted: reading.isCounted,
    isMoving: reading.isMoving,
    isCharging: reading.operatingState === 'CHARGE',
    cRate: Number.isNaN(reading.currentA) ? NaN : reading.cRate,
    chargeMoved: reading.chargeMoved,
    cellV: reading.cellV,
    temperatureC: reading.temperatureC,
    speedKph: reading.speedKph,
    odometerKm: cleaned.odometer.odometerKm,
    bmsSoc: reading.bmsSoc,
    place: electrical.soc,
    placeSigma: electrical.sigma,
    mark,
    soc: NaN,
  };
}

/** Runs the stock estimator over a log. Of a pack that was replaced in it, the new one teaches. */
export function survey(log: PackLog, spec: PackSpec): Teacher {
  const currentCalibration = log.currentCalibration ?? spec.currentCalibration;
  const pack = packOf({ ...spec, currentCalibration, cellModel: undefined, method: undefined });
  const pipeline = new Pipeline(pack);
  const { reading, usage } = pipeline;
  const { replacement, window } = pipeline.health;
  let points: Point[] = [];
  let marks = [markOf(pipeline, 0)];
  for (const sample of log.samples) {
    if (sample.timeMs - reading.timeMs < (window.isVehicle ? CLOSEST_MS : 1)) continue;
    pipeline.step(sample);
    if (pipeline.cleaned.isStale || !pipeline.isTrusted) continue;
    const cycles = equivalentCycles(usage, pack);
    if (cycles - marks[marks.length - 1].cycles >= MARK_EVERY_CYCLES) marks.push(markOf(pipeline, cycles));
    points.push(pointOf(pipeline, marks[marks.length - 1]));
  }
  const cycles = equivalentCycles(usage, pack);
  marks.push(markOf(pipeline, cycles));
  const isReplaced = !Number.isNaN(replacement.timeMs);
  if (isReplaced) {
    points = points.filter(({ timeMs, mark }) => timeMs > replacement.timeMs && mark.cycles > replacement.cyclesBefore);
    marks = marks.filter((mark) => mark.cycles > replacement.cyclesBefore);
  }
  withHindsight(marks);
  placeInWindow(points, (place) => window.scale.socAt(place));

  const { emptySoc, fullSoc, emptySigma } = window.scale;
  const earlierCycles = log.age ? Math.max(0, log.age.cycles - cycles) : (spec.priorCycles ?? 0);
  const isStated = log.age?.isDated ?? spec.priorCycles !== undefined;
  return {
    name: log.name,
    points,
    marks,
    window: window.isVehicle ? { emptySoc, fullSoc: Math.max(fullSoc, emptySoc + 0.3), sigma: emptySigma } : null,
    statedCycles: isReplaced ? -replacement.cyclesBefore : isStated ? earlierCycles : NaN,
    earlierCycles,
    distanceKm: usage.distanceKm,
    chargePerKm: pipeline.accounts.usualChargePerKm,
    habits: pipeline.use.habits,
  };
}
