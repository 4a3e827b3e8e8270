import { Account, accountState } from './account/account.js';
import { Cells, cellsState } from './cells/cells.js';
import { Clean, cleanState } from './clean/clean.js';
import { isTrusted, isUnsafe, verdictState } from './judge/verdict.js';
import { Learn, learnState } from './learn/learn.js';
import type { Feedback } from './phase/feedback.js';
import { CurrentLimits, type Condition } from './report/current-limits.js';
import { EnergyCurve } from './report/energy.js';
import { AlertBook } from './judge/alert-book.js';
import type { Detector, Scene } from './judge/detector.js';
import { CELL_DETECTORS, SAFETY_DETECTORS } from './judge/detectors.js';
import { clamp } from './math/interpolate.js';
import { orElse } from './math/statistics.js';
import type { Session } from './account/sessions.js';
import { Resumable, type SavedFields } from './snapshot/resumable.js';
import type { Sample } from './input/sample.js';
import type { SocEstimate } from './learn/soc/method.js';
import { Track, trackState } from './track/track.js';

const DETECTORS = Object.entries({ ...SAFETY_DETECTORS, ...CELL_DETECTORS }) as [string, Detector<unknown, Scene>][];
const UNKNOWN_SOC: SocEstimate = { soc: NaN, sigma: NaN };
const SAFETY_DETECTOR_COUNT = Object.keys(SAFETY_DETECTORS).length;

/** The stages that a sample passes, in order. Each keeps plain data, which together is the estimator's state. */
export class Pipeline extends Resumable {
  readonly cleanState = this.keptParts(cleanState());
  private readonly clean = new Clean(this.pack, this.cleanState);
  readonly cleaned = this.clean.output;
  readonly reading = this.cleaned.reading;
  private readonly trackState = this.keptParts(trackState(this.pack));
  private track = new Track(this.pack, this.trackState);
  electrical = this.track.output;
  readonly learnState = this.keptParts(learnState(this.pack));
  private learn = new Learn(this.pack, this.learnState);
  health = this.learn.output;
  private readonly comparing = new Cells(this.pack, this.keptParts(cellsState()));
  readonly cells = this.comparing.output;
  readonly verdict = this.keptWithCells(verdictState());
  readonly alerts = this.kept(new AlertBook());
  private readonly detectors = this.keptWithCells(
    Object.fromEntries(DETECTORS.map(([name, detector]) => [name, detector.start()])),
  );
  /** The same in order, since a look-up by name is slow. */
  private detectorStates: unknown[] | null = null;
  readonly accountState = this.keptParts(accountState());
  private account = new Account(this.pack, this.accountState, this.health);
  accounts = this.account.output;
  readonly usage = this.accounts.usage;
  readonly use = this.accounts.use;
  readonly currentLimits = new CurrentLimits(this.pack);
  readonly energy = new EnergyCurve(this.pack);
  private readonly statedReplacementsMs = (this.pack.spec.replacedAt ?? []).map((time) => Date.parse(time));

  /** Goes on from a saved state. */
  resume(saved: SavedFields): void {
    this.restore(saved);
    this.track = new Track(this.pack, this.trackState);
    this.electrical = this.track.output;
    this.learn = new Learn(this.pack, this.learnState);
    this.health = this.learn.output;
    this.account = new Account(this.pack, this.accountState, this.health);
    this.accounts = this.account.output;
  }

  get isTrusted(): boolean {
    return isTrusted(this.verdict);
  }

  get cycles(): number {
    return this.accounts.cycles;
  }

  /** The reported SOC; NaN while unknown. */
  get soc(): number {
    return this.isTrusted ? this.health.charge.reported.soc : NaN;
  }

  get condition(): Condition {
    const { lowestOffset, highestOffset } = this.cells.offsets;
    const { soc } = this.health.charge.reported;
    const { emptySoc, fullSoc } = this.health.window.scale;
    return {
      lowestSoc: clamp(soc + lowestOffset / (fullSoc - emptySoc), 0, 1),
      highestSoc: clamp(soc + highestOffset / (fullSoc - emptySoc), 0, 1),
      resistanceRatio: 1 + this.cells.resistance.largestExcess,
      isUnsafe: isUnsafe(this.verdict),
    };
  }

  /** The SOC that the pack still shows when its weakest cell is empty. The reserve under the window covers a part. */
  get strandedSoc(): number {
    return clamp(this.health.window.scale.socAt(-this.cells.offsets.lowestOffset), 0, 1);
  }

  /** Energy stored between empty and `soc`. */
  storedKwh(soc: number): number {
    const { spec } = this.pack;
    const { emptySoc, fullSoc } = this.health.window.scale;
    const width = fullSoc - emptySoc;
    const meanV = (this.energy.upTo(emptySoc + soc * width) - this.energy.upTo(emptySoc)) / width;
    return (meanV * this.health.capacity.soh * spec.capacityAh * spec.cellsInSeries) / 1000;
  }

  get usualKwhPerKm(): number {
    const byMileage = (this.accounts.usualChargePerKm * this.storedKwh(1)) / this.health.capacity.soh;
    return orElse(byMileage, this.accounts.consumption.usualKwhPerKm);
  }

  /** Returns the drive or charge that the sample ends, if any. */
  step(arrived: Sample): Session | null {
    const { reading, electrical, health } = this;
    this.alerts.timeMs = arrived.timeMs;
    this.followStatedReplacements(arrived.timeMs);
    const feedback = this.feedback();
    if (this.clean.step(arrived, feedback).isStale) {
      this.account.passOver();
      return null;
    }
    this.track.step(reading, feedback);
    this.learn.step(this.cleaned, electrical, feedback);
    if (health.replacement.isJustFound) this.replaceCells();
    this.comparing.step(reading, electrical);
    this.detect();
    this.clean.releaseSample();
    return this.account.step(reading, health, this.isTrusted).endedSession;
  }

  private feedback(): Feedback {
    const { capacity, window, replacement, isBmsHeard } = this.health;
    return {
      scale: window.scale,
      countingSoh: capacity.countingSoh,
      isBmsHeard,
      bmsStretch: capacity.bmsCapacity / capacity.soh,
      bmsCapacity: capacity.bmsCapacity,
      usualChargePerKm: this.accounts.usualChargePerKm,
      hasNewPack: replacement.isJustFound,
      isTrusted: this.isTrusted,
      cellsExcessV: this.verdict.cellsExcessV,
      cycles: this.cycles,
      use: this.use,
    };
  }

  private followStatedReplacements(timeMs: number): void {
    const statedMs = this.statedReplacementsMs.findLast((each) => each <= timeMs && !(each <= this.reading.timeMs));
    if (statedMs === undefined) return;
    this.clean.replacePack();
    this.track.replacePack();
    this.learn.replacePack(statedMs, this.cycles);
    this.replaceCells();
  }

  /** The old cells' faults left with them. One that is still there is raised again. */
  private replaceCells(): void {
    this.restart(new Pipeline(this.pack));
    this.comparing.replacePack();
    this.detectorStates = null;
    for (const episode of this.alerts.allActive()) this.alerts.end(episode);
    this.account.replacePack(this.health);
  }

  private detect(): void {
    const { pack, reading, cleaned, electrical, health, cells, cycles, use, verdict, alerts } = this;
    const { sample, cellsTotalV, heat, doubts } = cleaned;
    const suspects = health.replacement.isJustFound ? [] : cleaned.screen.suspects;
    const scene = {
      pack,
      reading,
      sample,
      cellsTotalV,
      suspects,
      heat,
      doubts,
      electrical,
      health,
      cells,
      cycles,
      use,
      verdict,
      alerts,
    };
    const detectors = (this.detectorStates ??= Object.values(this.detectors));
    for (let index = 0; index < DETECTORS.length; index++) {
      if (index === SAFETY_DETECTOR_COUNT && (verdict.isBurning || verdict.hasWrongChemistry)) return;
      DETECTORS[index][1].observe(detectors[index], scene);
    }
  }
}
