import { crc32 } from 'node:zlib';
import { PackEstimator } from '#estimator/estimator.js';
import { plausibleReadingV } from '#estimator/pack.js';
import { decodeSnapshot, encodeSnapshot, StaleSnapshotError } from '#estimator/snapshot.js';
import type { Usage } from '#estimator/soh/usage.js';
import type { PackSpec } from '#estimator/spec.js';
import { LATEST, type Checkpoint } from '#history/checkpoints.js';
import { splitByMonth } from '#history/chunks.js';
import { monthStartMs } from '#history/months.js';
import { estimateFrame } from '#telemetry/estimate-frames.js';
import { firstTimeMs, lastTimeMs, type Frame } from '#telemetry/frame.js';
import { rollUp, type OpenHour, type Rollup } from '#history/rollups/roll-up.js';

/** Late data replays at most about this many samples more than it must. */
const SAMPLES_PER_CHECKPOINT = 2000;
const CHECKSUM_BYTES = 4;

interface Saved {
  estimator: Uint8Array;
  hour: OpenHour | null;
  lastOrdinal: number;
  samplesSinceCheckpoint: number;
}

/** A pack's estimator in a job's hands, and what it has produced there. */
export class Run {
  readonly estimates: Frame[] = [];
  readonly finishedHours: Rollup[] = [];
  readonly checkpoints: Checkpoint[] = [];

  private constructor(
    private readonly spec: PackSpec,
    readonly estimator: PackEstimator,
    /** The last sample taken, or the time after which the run starts. */
    public timeMs: number | null,
    public hour: OpenHour | null = null,
    public lastOrdinal = 0,
    private samplesSinceCheckpoint = 0,
  ) {}

  /** From nothing, or with only the lifetime totals of samples that retention has removed. */
  static fresh(spec: PackSpec, after?: { timeMs: number; usage: Usage }): Run {
    return new Run(spec, new PackEstimator(spec, { usage: after?.usage }), after?.timeMs ?? null);
  }

  /** Null for a checkpoint that is damaged, or of a later estimator version or another spec. */
  static resume(spec: PackSpec, { data, timeMs }: Checkpoint): Run | null {
    const snapshot = data.subarray(CHECKSUM_BYTES);
    if (data.length < CHECKSUM_BYTES || data.readUInt32LE() !== crc32(snapshot)) return null;
    try {
      const saved = decodeSnapshot(snapshot).content as Saved;
      return new Run(
        spec,
        new PackEstimator(spec, { snapshot: saved.estimator }),
        timeMs,
        saved.hour,
        saved.lastOrdinal,
        saved.samplesSinceCheckpoint,
      );
    } catch (error) {
      if (error instanceof StaleSnapshotError) return null;
      throw error;
    }
  }

  take(frames: Frame[]): void {
    for (const frame of frames.flatMap((whole) => [...splitByMonth(whole)])) {
      const endsMonth = this.timeMs !== null && firstTimeMs(frame) >= monthStartMs(this.timeMs, 1);
      if (endsMonth || this.samplesSinceCheckpoint >= SAMPLES_PER_CHECKPOINT) {
        this.samplesSinceCheckpoint = 0;
        this.checkpoints.push(this.checkpoint(++this.lastOrdinal, endsMonth));
      }
      const estimates = estimateFrame(this.estimator, frame);
      this.estimates.push(estimates);
      this.hour = rollUp(this.hour, frame, estimates, plausibleReadingV(this.spec), this.finishedHours);
      this.timeMs = lastTimeMs(frame);
      this.samplesSinceCheckpoint += frame.timesMs.length;
    }
  }

  checkpoint(ordinal = LATEST, endsMonth = false): Checkpoint {
    const { hour, lastOrdinal, samplesSinceCheckpoint } = this;
    const snapshot = encodeSnapshot({
      estimator: this.estimator.save(),
      hour,
      lastOrdinal,
      samplesSinceCheckpoint,
    } satisfies Saved);
    const data = Buffer.concat([Buffer.alloc(CHECKSUM_BYTES), snapshot]);
    data.writeUInt32LE(crc32(snapshot));
    return { ordinal, timeMs: this.timeMs ?? 0, endsMonth, usage: this.estimator.usage(), data };
  }
}
