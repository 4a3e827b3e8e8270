import { ESTIMATE_FIELDS, type EstimateField } from '#estimator/report/estimates.js';
import { median } from '#estimator/math/statistics.js';
import { plausibleReadingV } from '#estimator/spec/pack.js';
import type { PackSpec } from '#estimator/spec/spec.js';
import { widthOf, type Frame } from '#telemetry/frame.js';

const MOST_BUCKETS = 900;

interface Bucket {
  firstMs: number;
  lastMs: number;
  samples: number;
  /** The estimates, then the cells. */
  totals: number[];
  counts: number[];
}

function addTo(bucket: Bucket, index: number, total: number, count: number): void {
  bucket.totals[index] = (bucket.totals[index] ?? 0) + total;
  bucket.counts[index] = (bucket.counts[index] ?? 0) + count;
}

/** A log of any length as a bounded number of means: when the buckets run out, neighbours are joined. */
export class Recording {
  private buckets: Bucket[] = [];
  private samplesPerBucket = 1;
  cellCount = 0;

  constructor(private readonly spec: PackSpec) {}

  add(raw: Frame, estimates: Frame): void {
    const [lowV, highV] = plausibleReadingV(this.spec);
    this.cellCount = Math.max(this.cellCount, raw.cellCount);
    raw.timesMs.forEach((timeMs, row) => {
      const bucket = this.bucketFor(timeMs);
      for (let field = 0; field < estimates.scalarCount; field++) {
        const value = estimates.values[row * estimates.scalarCount + field];
        if (!Number.isNaN(value)) addTo(bucket, field, value, 1);
      }
      for (let cell = 0; cell < raw.cellCount; cell++) {
        const volts = raw.values[row * widthOf(raw) + raw.scalarCount + cell];
        if (volts >= lowV && volts <= highV) addTo(bucket, ESTIMATE_FIELDS.length + cell, volts, 1);
      }
    });
  }

  get timesMs(): number[] {
    return this.buckets.map(({ firstMs, lastMs }) => (firstMs + lastMs) / 2);
  }

  /** NaN where there was no value. */
  means(field: EstimateField): number[] {
    const index = ESTIMATE_FIELDS.indexOf(field);
    return this.buckets.map(({ totals, counts }) => totals[index] / counts[index]);
  }

  /** For each cell, its millivolts over the median cell. */
  deviationsMv(): number[][] {
    const cells = Array.from({ length: this.cellCount }, (_, cell) =>
      this.buckets.map(
        ({ totals, counts }) => totals[ESTIMATE_FIELDS.length + cell] / counts[ESTIMATE_FIELDS.length + cell],
      ),
    );
    const centresV = this.buckets.map((_, at) => median(cells.map((volts) => volts[at])));
    return cells.map((volts) => volts.map((value, at) => 1000 * (value - centresV[at])));
  }

  private bucketFor(timeMs: number): Bucket {
    if ((this.buckets.at(-1)?.samples ?? Infinity) >= this.samplesPerBucket) {
      if (this.buckets.length === MOST_BUCKETS) this.halve();
      this.buckets.push({ firstMs: timeMs, lastMs: timeMs, samples: 0, totals: [], counts: [] });
    }
    const bucket = this.buckets[this.buckets.length - 1];
    bucket.samples++;
    bucket.lastMs = timeMs;
    return bucket;
  }

  private halve(): void {
    this.samplesPerBucket *= 2;
    this.buckets = this.buckets.filter((bucket, at, all) => {
      if (at % 2 === 1) return false;
      const next = all[at + 1];
      next.totals.forEach((total, index) => addTo(bucket, index, total, next.counts[index]));
      Object.assign(bucket, { lastMs: next.lastMs, samples: bucket.samples + next.samples });
      return true;
    });
  }
}
