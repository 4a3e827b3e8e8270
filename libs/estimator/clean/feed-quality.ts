import type { Sample, Value } from '../input/sample.js';
import { HOUR_S } from '../math/units.js';
import { isPresent } from './plausibility.js';
import type { Reading } from './reading.js';
import { times, UNSAVED, type Saved } from '../phase/saved.js';

export const SIGNALS = [
  'CURRENT',
  'PACK_VOLTAGE',
  'CELL_VOLTAGES',
  'CELL_EXTREMES',
  'TEMPERATURE',
  'BMS_SOC',
  'SPEED',
  'ODOMETER',
  'AMBIENT',
  'INSULATION',
] as const;
export type Signal = (typeof SIGNALS)[number];

const arrivalsState = (saved: Saved) => ({
  count: saved.number(0),
  lastMs: saved.number(),
  lastSample: saved.number(0),
  intervals: saved.number(0),
  intervalS: saved.number(0),
  refused: saved.number(0),
});
/** The usual interval is a mean over about this many, pauses left out. */
const INTERVALS_REMEMBERED = 500;

export const feedState = (saved = UNSAVED) => ({
  sinceMs: saved.number(),
  sampleCount: saved.number(0),
  arrivals: times(SIGNALS.length, saved, arrivalsState),
  pauseEndMs: saved.number(),
  gaps: { count: saved.number(0), hours: saved.number(0), longestHours: saved.number(0), distanceKm: saved.number(0) },
  /** Distance over which the current could be counted, and over which it could not. */
  countedKm: saved.number(0),
  uncountedKm: saved.number(0),
  repeatedSamples: saved.number(0),
  misreadCells: saved.number(0),
});
export type FeedState = ReturnType<typeof feedState>;

/** What a feed delivers: which valid signals, how often, and its gaps. */
export class FeedQuality {
  constructor(private readonly state: FeedState) {}

  /** `sample` is as it arrived. */
  step(sample: Sample, reading: Reading, misreadCells: number): void {
    const { state } = this;
    const { timeMs } = reading;
    if (state.sampleCount++ === 0) state.sinceMs = timeMs;
    if (reading.afterPause) this.notePause(reading);
    if (reading.isCounted) state.countedKm += reading.distanceKm;
    else state.uncountedKm += reading.distanceKm;
    state.misreadCells += misreadCells;
    const hasCells = reading.validCellCount > 0;
    const hasExtremes =
      (sample.cellMinV ?? 0) > 0 && (sample.cellMaxV ?? 0) > 0 && reading.cellMaxV >= reading.cellMinV;
    // In the order of SIGNALS.
    this.note(0, sample.currentA, reading.hasFreshCurrent, timeMs);
    this.note(1, sample.voltageV, sample.voltageV === reading.packV, timeMs);
    this.note(2, sample.cellVoltagesV?.[0], hasCells, timeMs);
    if (!hasCells) this.note(3, sample.cellMaxV, hasExtremes, timeMs);
    this.note(4, sample.temperatureMaxC ?? sample.temperaturesC?.[0], !Number.isNaN(reading.temperatureMaxC), timeMs);
    this.note(5, sample.bmsSoc, !Number.isNaN(reading.bmsSoc), timeMs);
    this.note(6, sample.speedKph, sample.speedKph === reading.speedKph, timeMs);
    this.note(7, sample.odometerKm, (sample.odometerKm ?? 0) > 0, timeMs);
    this.note(8, sample.ambientC, sample.ambientC === reading.ambientC, timeMs);
    this.note(9, sample.insulationKohm, !Number.isNaN(reading.insulationKohm), timeMs);
  }

  passOver(): void {
    this.state.repeatedSamples++;
  }

  private notePause({ timeMs, elapsedS, unseenKm }: Reading): void {
    const { gaps } = this.state;
    this.state.pauseEndMs = timeMs;
    if (elapsedS === 0) return;
    gaps.count++;
    gaps.hours += elapsedS / HOUR_S;
    gaps.longestHours = Math.max(gaps.longestHours, elapsedS / HOUR_S);
    gaps.distanceKm += unseenKm;
  }

  private note(signal: number, sent: Value, isValid: boolean, timeMs: number): void {
    const arrivals = this.state.arrivals[signal];
    if (!isValid) {
      arrivals.refused += Number(isPresent(sent));
      return;
    }
    if (arrivals.lastMs >= this.state.pauseEndMs) {
      arrivals.intervals = Math.min(arrivals.intervals + 1, INTERVALS_REMEMBERED);
      arrivals.intervalS += ((timeMs - arrivals.lastMs) / 1000 - arrivals.intervalS) / arrivals.intervals;
    }
    arrivals.count++;
    arrivals.lastMs = timeMs;
    arrivals.lastSample = this.state.sampleCount;
  }
}
