import type { Reading } from '../clean/reading.js';
import { orElse } from '../math/statistics.js';
import type { Feedback } from '../phase/feedback.js';
import type { ReadOnly } from '../phase/read-only.js';
import type { Pack } from '../spec/pack.js';
import type { BmsWord } from './ambiguity.js';
import { FAST_SCALE, SLOW_SCALE } from './hypothesis.js';
import { filterState, KalmanFilter } from './kalman.js';
import { advanceThermal, thermalState, type ThermalState } from './thermal.js';
import { modelState, VoltageModel } from './voltage-model.js';
import { UNSAVED } from '../phase/saved.js';

export const trackState = (pack: Pack, saved = UNSAVED) => ({
  model: modelState(pack, saved),
  filter: filterState(saved),
  thermal: thermalState(saved),
});
export type TrackState = ReturnType<typeof trackState>;

type TrackFeedback = Pick<Feedback, 'scale' | 'countingSoh' | 'isBmsHeard' | 'bmsStretch'>;

const unknownOutput = (parameters: Float64Array, ratesC: Float64Array, thermal: ThermalState) => ({
  /** The place on the model's curve. NaN until there has been a voltage, and the rest then says nothing. */
  soc: NaN,
  sigma: NaN,
  /** A charge has tapered off at the voltage of a full cell. */
  isFull: false,
  temperatureC: NaN,
  modelledV: NaN,
  /** The model's own error here. */
  errorV: NaN,
  gassingErrorV: 0,
  /** What the current leaves in the model's fast and slow branches, and the pack's own factors on them. */
  fastV: NaN,
  slowV: NaN,
  fastScale: NaN,
  slowScale: NaN,
  overpotentialV: NaN,
  overpotentialSigmaV: NaN,
  /** The overpotential, the hysteresis and the curve's shift with temperature. */
  offCurveV: NaN,
  /** As `Circuit.parametersAt` gives them here. */
  parameters,
  /** The current as each branch has filtered it. */
  ratesC,
  thermal,
});

/** The state of the pack's average cell. */
export type Electrical = ReadOnly<ReturnType<typeof unknownOutput>>;

const placeOf = (shownSoc: number, { scale, bmsStretch }: TrackFeedback): number =>
  scale.curveSocAt(1 - (1 - shownSoc) * bmsStretch);

function wordOfBms({ bmsSoc, bmsSocChange }: Reading, feedback: TrackFeedback): BmsWord {
  if (Number.isNaN(bmsSoc)) return { soc: NaN, change: NaN, isExpected: feedback.isBmsHeard };
  const soc = placeOf(bmsSoc, feedback);
  const change = Number.isNaN(bmsSocChange) ? NaN : bmsSocChange && soc - placeOf(bmsSoc - bmsSocChange, feedback);
  return { soc, change, isExpected: true };
}

/** The second phase: follows the average cell along the model's curve. */
export class Track {
  private readonly electrical: ReturnType<typeof unknownOutput>;
  private readonly model: VoltageModel;
  private readonly filter: KalmanFilter;

  constructor(
    private readonly pack: Pack,
    private readonly state: TrackState,
  ) {
    this.model = new VoltageModel(pack, state.model);
    this.filter = new KalmanFilter(pack, state.filter, this.model);
    this.electrical = unknownOutput(this.model.parameters, state.model.ratesC, state.thermal);
    this.publish();
  }

  get output(): Electrical {
    return this.electrical;
  }

  step(reading: Reading, feedback: TrackFeedback): Electrical {
    const { electrical, filter } = this;
    const capacityRatio = feedback.countingSoh * feedback.scale.densityAt(orElse(electrical.soc, 0.5));
    filter.step(reading, capacityRatio, wordOfBms(reading, feedback));
    this.publish();
    electrical.gassingErrorV = filter.gassingErrorV(reading);
    advanceThermal(this.state.thermal, reading, electrical.overpotentialV);
    return electrical;
  }

  replacePack(): void {
    Object.assign(this.state.model, modelState(this.pack));
    Object.assign(this.state.filter, filterState());
    this.publish();
  }

  private publish(): void {
    const { electrical, model, filter, state } = this;
    const isKnown = state.filter.mixture.length > 0;
    electrical.soc = state.filter.soc;
    electrical.sigma = state.filter.sigma;
    electrical.isFull = filter.isFull;
    electrical.temperatureC = state.model.temperatureC;
    electrical.ratesC = state.model.ratesC;
    electrical.modelledV = state.filter.modelledV;
    electrical.overpotentialV = isKnown ? model.overpotentialV : 0;
    if (!isKnown) return;
    electrical.errorV = model.errorV;
    electrical.fastV = model.fastV;
    electrical.slowV = model.slowV;
    electrical.fastScale = filter.best[FAST_SCALE];
    electrical.slowScale = filter.best[SLOW_SCALE];
    electrical.overpotentialSigmaV = filter.overpotentialSigmaV;
    electrical.offCurveV = model.offCurveV;
  }
}
