import { LRUCache } from 'lru-cache';
import { PreparedSpec } from '#estimator/spec/prepared-spec.js';
import type { StatedSpec } from '#estimator/spec/spec.js';
import type { Progress } from '#history/progress.js';
import type { Run } from './run.js';

/** What a run takes once it has weeks behind it. */
const BYTES = { each: 40_000, perReading: 500 };
/** A full cache gives up only a pack that has been quiet this long. Packs report in turn, so plain LRU would never hit. */
const QUIET_MS = 600_000;
const SPEC_TEXT_LENGTH = 2_000_000;

interface Entry {
  run: Run;
  lineage: string | null;
  bytes: number;
  keptAtMs: number;
}

/** Estimators between jobs. It holds only what was committed: a job takes a run out, and puts it back afterwards. */
export class RunCache {
  /** Oldest first. */
  private readonly entries = new Map<string, Entry>();
  private usedBytes = 0;
  private readonly specs = new LRUCache<string, PreparedSpec>({
    maxSize: SPEC_TEXT_LENGTH,
    sizeCalculation: (_spec, text) => 1000 + text.length,
    memoMethod: (text) => new PreparedSpec(JSON.parse(text) as StatedSpec),
  });

  constructor(private readonly limitBytes: number) {}

  /** Packs with the same spec share one. It depends on the text alone, so nothing passes between tenants. */
  specOf(text: string): PreparedSpec {
    return this.specs.memo(text);
  }

  /** Undefined unless the run is of this very history, and no worse a start than the latest checkpoint. */
  take(tenantId: string, { packId, lineage, savedUntilMs, analysedUntilMs }: Progress): Run | undefined {
    const entry = this.remove(tenantId + packId);
    const timeMs = entry?.run.timeMs ?? NaN;
    return entry?.lineage === lineage && timeMs >= savedUntilMs && timeMs <= (analysedUntilMs ?? 0)
      ? entry.run
      : undefined;
  }

  /** If there is room. */
  keep(tenantId: string, { packId, lineage, cellCount, probeCount }: Progress, run: Run, nowMs = Date.now()): void {
    const bytes = BYTES.each + BYTES.perReading * (cellCount + probeCount);
    this.remove(tenantId + packId);
    for (const [key, { keptAtMs }] of this.entries) {
      if (this.usedBytes + bytes <= this.limitBytes || nowMs - keptAtMs < QUIET_MS) break;
      this.remove(key);
    }
    if (this.usedBytes + bytes > this.limitBytes) return;
    this.entries.set(tenantId + packId, { run, lineage, bytes, keptAtMs: nowMs });
    this.usedBytes += bytes;
  }

  private remove(key: string): Entry | undefined {
    const entry = this.entries.get(key);
    this.entries.delete(key);
    this.usedBytes -= entry?.bytes ?? 0;
    return entry;
  }
}
