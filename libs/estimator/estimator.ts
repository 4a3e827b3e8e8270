import { unknownEstimates, type Estimates } from './report/estimates.js';
import type { Episode } from './judge/alert.js';
import { fillEstimates } from './report/fill-estimates.js';
import { InputError } from './input/input-error.js';
import { outlookOf, packStateOf, type Outlook, type PackState } from './report/pack-state.js';
import { Pipeline } from './pipeline.js';
import { PreparedSpec } from './spec/prepared-spec.js';
import { checkRange, NotKnownError, type RangeCheck, type Trip } from './report/range-check.js';
import { isWorthKeeping, type Session } from './account/sessions.js';
import type { Reading } from './clean/reading.js';
import type { SavedFields } from './snapshot/resumable.js';
import type { Sample } from './input/sample.js';
import { decodeSnapshot, encodeSnapshot, StaleSnapshotError } from './snapshot/snapshot.js';
import type { Usage } from './account/usage.js';
import type { StatedSpec } from './spec/spec.js';
import { resumeVersion1, verdictOf } from './snapshot/upgrade.js';

const LATEST_TIME_MS = 8.64e15;

export interface Resume {
  /** From `save()`, of this or an earlier version. One from a later version or another spec throws `StaleSnapshotError`. */
  snapshot?: Uint8Array;
  /** Lifetime totals to count on from, where the samples behind them are gone. */
  usage?: Omit<Usage, 'inferred'> & Partial<Usage>;
}

/** Follows one pack. Its results depend on the spec and the samples alone. */
export class PackEstimator {
  private readonly prepared: PreparedSpec;
  private readonly pipeline: Pipeline;
  private readonly estimates = unknownEstimates();
  private finishedSessions: Session[] = [];

  constructor(spec: StatedSpec | PreparedSpec, { snapshot, usage }: Resume = {}) {
    this.prepared = spec instanceof PreparedSpec ? spec : new PreparedSpec(spec);
    const pipeline = (this.pipeline = new Pipeline(this.prepared.pack));
    if (!snapshot) {
      pipeline.resume({ usage: structuredClone(usage) });
      return;
    }
    const { version, content } = decodeSnapshot(snapshot);
    const { fingerprint, state } = content as { fingerprint: number; state: SavedFields };
    if (fingerprint !== this.prepared.fingerprintAt((state.reading as Reading).timeMs))
      throw new StaleSnapshotError('The snapshot cannot be used: it was made under another spec');
    state.verdict ??= verdictOf((state.alerts as { episodes: Episode[] }).episodes);
    if (version === 1) resumeVersion1(pipeline, state);
    else pipeline.resume(state);
  }

  /** Takes the next sample, which must be later than the last. The returned object is reused by the next call. */
  step(sample: Sample): Readonly<Estimates> {
    if (!(Math.abs(sample.timeMs) <= LATEST_TIME_MS / 2) || sample.timeMs <= this.pipeline.reading.timeMs) {
      throw new InputError(`timeMs: ${sample.timeMs} is not a time after the previous sample's`);
    }
    const session = this.pipeline.step(sample);
    if (session) this.finishedSessions.push(session);
    return fillEstimates(this.estimates, this.pipeline);
  }

  /** Null before the first sample. */
  state(): PackState | null {
    return Number.isNaN(this.pipeline.reading.timeMs) ? null : packStateOf(this.pipeline);
  }

  outlook(): Outlook {
    return outlookOf(this.pipeline);
  }

  rangeCheck(trip: Trip): RangeCheck {
    const { range } = this.outlook();
    if (!range) throw new NotKnownError('The state of charge is not known yet.');
    return checkRange([range], trip);
  }

  /** The alerts that were raised, changed or cleared since the last call. `key` and `raisedAtMs` identify one. */
  takeAlerts(): Episode[] {
    return this.pipeline.alerts.takeChanges();
  }

  activeAlerts(): Episode[] {
    return this.pipeline.alerts.allActive().map((episode) => ({ ...episode }));
  }

  /** The drives and charges that ended since the last call. */
  takeSessions(): Session[] {
    return this.finishedSessions.splice(0);
  }

  openSession(): Session | null {
    const { open } = this.pipeline.accounts.sessions;
    return open && isWorthKeeping(open) ? { ...open } : null;
  }

  get sampleCount(): number {
    return this.pipeline.usage.sampleCount;
  }

  usage(): Usage {
    return structuredClone(this.pipeline.accountState.usage);
  }

  save(): Uint8Array {
    const { pipeline } = this;
    return encodeSnapshot({
      fingerprint: this.prepared.fingerprintAt(pipeline.reading.timeMs),
      state: pipeline.save(),
    });
  }
}
