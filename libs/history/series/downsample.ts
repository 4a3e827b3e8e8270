import { clamp } from '#estimator/math/interpolate.js';
import { median } from '#estimator/math/statistics.js';
import type { Stretch } from '../rollups/store.js';

export interface Point {
  /** Unix milliseconds. */
  time: number;
  value: number;
  min: number;
  max: number;
  /** Nothing was reported between the previous point and this one. */
  gapBefore: boolean;
}

const SHORTEST_GAP_MS = 125_000;
const LONGEST_PAUSE_MS = 920_000;

/** Rollups hold single-precision numbers, whose digits beyond the seventh are noise. */
const shown = (value: number): number => (Math.fround(value) === value ? Number(value.toPrecision(7)) : value);

/** Collects stretches in time order. They stay as they are while they fit, and otherwise share equal buckets. */
export class Downsampler {
  private points: Stretch[] = [];
  private isBucketed = false;
  private lastBucket = -1;
  private readonly bucketMs: number;

  constructor(
    private readonly fromMs: number,
    toMs: number,
    private readonly maxPoints: number,
  ) {
    this.bucketMs = (toMs - fromMs + 1) / maxPoints;
  }

  addValue(timeMs: number, value: number): void {
    if (!Number.isNaN(value))
      this.add({ firstMs: timeMs, lastMs: timeMs, count: 1, mean: value, min: value, max: value });
  }

  add(stretch: Stretch): void {
    if (stretch.count === 0) return;
    if (!this.isBucketed && this.points.length === this.maxPoints) {
      this.isBucketed = true;
      for (const earlier of this.points.splice(0)) this.add(earlier);
    }
    const bucket = Math.floor((stretch.firstMs - this.fromMs) / this.bucketMs);
    if (!this.isBucketed || bucket !== this.lastBucket) {
      this.points.push(stretch);
      if (this.isBucketed) this.lastBucket = bucket;
      return;
    }
    const point = this.points[this.points.length - 1];
    point.count += stretch.count;
    point.mean += ((stretch.mean - point.mean) * stretch.count) / point.count;
    point.min = Math.min(point.min, stretch.min);
    point.max = Math.max(point.max, stretch.max);
    point.lastMs = stretch.lastMs;
  }

  finish(): Point[] {
    const { points } = this;
    const pausesMs = points.slice(1).map(({ firstMs }, before) => firstMs - points[before].lastMs);
    const gapMs = Math.max(
      clamp(3 * median(pausesMs), SHORTEST_GAP_MS, LONGEST_PAUSE_MS),
      this.isBucketed ? this.bucketMs : 0,
    );
    return points.map(({ firstMs, mean, min, max }, index) => ({
      time: firstMs,
      value: shown(clamp(mean, min, max)),
      min: shown(min),
      max: shown(max),
      gapBefore: pausesMs[index - 1] > gapMs,
    }));
  }
}
