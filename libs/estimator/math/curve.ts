const BUCKETS_PER_POINT = 4;

/** Piecewise linear, continued along its end segments. It finds a segment by a table, for the loops that run on every sample. */
export class Curve {
  private readonly xs: Float64Array;
  private readonly ys: Float64Array;
  private readonly slopes: Float64Array;
  /** The segment in which each even step of x starts. */
  private readonly segments: Uint16Array;
  private readonly bucketsPerUnit: number = NaN;

  /** `xs` rise, and are at least two. */
  constructor(xs: readonly number[], ys: readonly number[]) {
    const last = xs.length - 1;
    this.xs = new Float64Array(xs);
    this.ys = new Float64Array(ys);
    this.slopes = this.xs.slice(0, last).map((x, at) => (ys[at + 1] - ys[at]) / (xs[at + 1] - x));
    this.segments = new Uint16Array(BUCKETS_PER_POINT * last);
    this.bucketsPerUnit = this.segments.length / (xs[last] - xs[0]);
    for (let bucket = 0, segment = 0; bucket < this.segments.length; bucket++) {
      while (xs[0] + bucket / this.bucketsPerUnit > xs[segment + 1]) segment++;
      this.segments[bucket] = segment;
    }
  }

  at(x: number): number {
    const { xs, slopes, segments } = this;
    const bucket = (x - xs[0]) * this.bucketsPerUnit;
    let segment = bucket >= segments.length ? slopes.length - 1 : bucket > 0 ? segments[bucket | 0] : 0;
    while (x >= xs[segment + 1] && segment + 1 < slopes.length) segment++;
    return this.ys[segment] + (x - xs[segment]) * slopes[segment];
  }
}
