import { CurrentLimits, type Condition } from './capability/current-limits.js';
import { EnergyCurve } from './capability/energy.js';
import { advanceThermal, type ThermalState } from './capability/thermal.js';
import { CellOffsets } from './cells/cell-offsets.js';
import { CellResistance } from './cells/cell-resistance.js';
import { CellDiagnosis } from './cells/diagnosis.js';
import { AlertBook } from './faults/alert-book.js';
import type { Scene } from './faults/detector.js';
import { CELL_DETECTORS, SAFETY_DETECTORS } from './faults/detectors.js';
import { REVERSED_CURRENT } from './faults/sensors/current-sign.js';
import { WRONG_CHEMISTRY } from './faults/sensors/spec-mismatch.js';
import { Electrolyte } from './lead-acid/electrolyte.js';
import { clamp } from './math/interpolate.js';
import type { Pack } from './pack.js';
import { ConsumptionLearner } from './range/consumption.js';
import { SessionFinder, type Session } from './range/sessions.js';
import { CellScreen } from './readings/cell-screen.js';
import { Cleaner } from './readings/cleaner.js';
import { Reading } from './readings/reading.js';
import { Timeline } from './readings/timeline.js';
import { Resumable, type SavedFields } from './resumable.js';
import type { Sample } from './sample.js';
import { KalmanFilter } from './soc/kalman.js';
import type { SocEstimate } from './soc/method.js';
import { METHODS } from './soc/methods.js';
import { VoltageModel } from './soc/voltage-model.js';
import { CapacityTracker } from './soh/capacity.js';
import { ResistanceTracker } from './soh/resistance.js';
import { addUsage, energyMovedKwh, equivalentCycles, noUsage } from './soh/usage.js';

const DETECTORS = [...SAFETY_DETECTORS, ...CELL_DETECTORS];

/** The stages that a sample passes, in order. Each keeps plain data, which together is the estimator's state. */
export class Pipeline extends Resumable implements Scene {
  sample: Sample = { timeMs: NaN };
  readonly reading = this.kept(new Reading());
  readonly timeline = this.kept(new Timeline(this.pack));
  readonly screen = this.kept(new CellScreen(this.pack));
  readonly cleaner = this.kept(new Cleaner(this.pack, this.screen));
  readonly model = this.kept(new VoltageModel(this.pack));
  readonly filter = this.kept(new KalmanFilter(this.pack, this.model));
  readonly capacity = this.kept(new CapacityTracker(this.pack));
  readonly packResistance = this.kept(new ResistanceTracker(this.pack));
  readonly electrolyte = this.kept(new Electrolyte(this.pack));
  readonly estimate = this.kept<SocEstimate>({ soc: NaN, sigma: NaN });
  private readonly method = METHODS[this.pack.spec.method ?? 'kalman'];
  /** The chosen method's state. */
  readonly reported = this.kept(this.method.start());
  readonly thermal = this.kept<ThermalState>({ coreOverSurfaceK: 0, surfaceOverAirK: 0 });
  readonly resistance = this.kept(new CellResistance());
  readonly offsets = this.kept(new CellOffsets(this.pack));
  readonly diagnosis = this.kept(new CellDiagnosis());
  readonly alerts = this.kept(new AlertBook());
  private readonly detectors = this.kept(DETECTORS.map((detector) => detector.start()));
  readonly usage = this.kept(noUsage());
  readonly consumption = this.kept(new ConsumptionLearner());
  readonly sessions = this.kept(new SessionFinder());
  readonly currentLimits = new CurrentLimits(this.pack);
  readonly energy = new EnergyCurve(this.pack);

  constructor(pack: Pack, saved: SavedFields = {}) {
    super(pack);
    this.restore(saved);
    this.filter.refresh();
  }

  /** False while the data contradicts the spec: a number from it would be wrong without saying so. */
  get isTrusted(): boolean {
    const { alerts } = this;
    return (
      !alerts.active('SENSOR_FAULT') ||
      !(alerts.active('SENSOR_FAULT', WRONG_CHEMISTRY) ?? alerts.active('SENSOR_FAULT', REVERSED_CURRENT))
    );
  }

  /** The reported SOC; NaN while unknown. */
  get soc(): number {
    return this.isTrusted ? this.reported.soc : NaN;
  }

  get condition(): Condition {
    const { lowestOffset, highestOffset } = this.offsets.state;
    const { soc } = this.reported;
    return {
      lowestSoc: clamp(soc + lowestOffset, 0, 1),
      highestSoc: clamp(soc + highestOffset, 0, 1),
      resistanceRatio: 1 + this.resistance.state.largestExcess,
      isUnsafe: (this.alerts.active('THERMAL_RUNAWAY') ?? this.alerts.active('CELL_BROKEN')) !== undefined,
    };
  }

  /** Energy stored between empty and `soc`. */
  storedKwh(soc: number): number {
    const { spec } = this.pack;
    return (
      (this.energy.upTo(soc * this.capacity.state.fullSoc) *
        this.capacity.curveRatio *
        spec.capacityAh *
        spec.cellsInSeries) /
      1000
    );
  }

  /** Returns the drive or charge that the sample ends, if any. */
  step(sample: Sample): Session | null {
    const { pack, reading, filter, capacity, estimate } = this;
    this.sample = sample;
    this.alerts.timeMs = sample.timeMs;
    this.timeline.advance(sample, reading);
    this.cleaner.clean(sample, reading);
    filter.step(reading, capacity.curveRatio);
    const { isTrusted } = this;
    if (isTrusted) capacity.step(reading, filter, equivalentCycles(this.usage, pack));
    this.packResistance.step(reading, filter);
    if (pack.spec.chemistry === 'LEAD_ACID') this.electrolyte.step(reading, filter);
    estimate.soc = isTrusted ? clamp(filter.state.soc / capacity.state.fullSoc, 0, 1) : NaN;
    estimate.sigma = isTrusted ? filter.state.sigma : NaN;
    this.method.step(this.reported, {
      pack,
      reading,
      capacityRatio: capacity.state.soh,
      filtered: estimate,
      specificGravity: this.electrolyte.state.specificGravity,
    });
    advanceThermal(this.thermal, reading, this.model.overpotentialV);
    this.resistance.step(reading, pack);
    this.offsets.step(reading, filter, this.resistance.state);
    this.diagnosis.step(this.offsets.hasNews ? this.offsets.state.latest : null);
    this.detect();
    const energyKwh = energyMovedKwh(pack, reading);
    addUsage(this.usage, pack, reading, this.soc);
    this.consumption.step(reading, energyKwh);
    return this.sessions.step(reading, energyKwh, this.soc);
  }

  private detect(): void {
    const { alerts, detectors } = this;
    for (let index = 0; index < DETECTORS.length; index++) {
      if (
        index === SAFETY_DETECTORS.length &&
        (alerts.active('THERMAL_RUNAWAY') ?? alerts.active('SENSOR_FAULT', WRONG_CHEMISTRY))
      )
        return;
      DETECTORS[index].observe(detectors[index], this);
    }
  }
}
