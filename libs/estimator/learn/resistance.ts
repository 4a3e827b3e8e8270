import { FIRST_BRANCH, REFERENCE_C } from '../model/circuit.js';
import type { Pack } from '../spec/pack.js';
import type { Reading } from '../clean/reading.js';
import type { Electrical } from '../track/track.js';
import { UNSAVED } from '../phase/saved.js';
import { perPack } from '../spec/per-pack.js';

/** Averages are over this much charge moved, in capacities. */
const BASELINE_CHARGE = 4;
const LEAST_CHARGE = 0.5;
/** What a temperature law that is not this cell's own leaves in the comparison. */
const MODEL_SIGMA = 0.08;

export const packResistanceState = (saved = UNSAVED) => ({
  charge: saved.number(0),
  baselineScale: saved.number(0),
  scale: saved.number(0),
  scaleVariance: saved.number(0),
});
export type PackResistanceState = ReturnType<typeof packResistanceState>;

const modelOhmOf = perPack(({ circuit, spec }) => {
  const fastOhmAh = circuit
    .parametersAt(0.5, REFERENCE_C)
    .subarray(FIRST_BRANCH, -2)
    .reduce((total, ohmAh) => total + ohmAh, 0);
  return (fastOhmAh * spec.cellsInSeries) / spec.capacityAh;
});

/** Follows resistance at mild temperatures and middle SOC, against the fitted cell or the pack's own first cycles. */
export class ResistanceTracker {
  private readonly modelOhm: number;

  constructor(
    private readonly pack: Pack,
    private readonly state: PackResistanceState,
  ) {
    this.modelOhm = modelOhmOf(pack);
  }

  step(reading: Reading, electrical: Electrical): void {
    const { state } = this;
    const charge = Math.abs(reading.chargeMoved);
    if (charge === 0 || !(electrical.soc > 0.25) || Math.abs(electrical.temperatureC - REFERENCE_C) > 15) return;
    const scale = electrical.fastScale;
    state.charge += charge;
    const share = Math.min(1, charge / Math.min(state.charge, BASELINE_CHARGE));
    state.scale += share * (scale - state.scale);
    state.scaleVariance += share * ((scale - state.scale) ** 2 - state.scaleVariance);
    if (state.charge <= BASELINE_CHARGE || state.baselineScale === 0) state.baselineScale = state.scale;
  }

  private get referenceScale(): number {
    return this.state.charge < LEAST_CHARGE ? NaN : this.pack.fitted ? 1 : this.state.baselineScale;
  }

  /** Of the whole string, at half charge and 25 °C. NaN until enough charge has moved, as are the two below. */
  get resistanceOhm(): number {
    return this.state.charge < LEAST_CHARGE ? NaN : this.state.scale * this.modelOhm;
  }

  /** 1 at the reference resistance, 0 at twice that. */
  get soh(): number {
    return Math.max(0, Math.min(1.5, 2 - this.state.scale / this.referenceScale));
  }

  get sigma(): number {
    return Math.hypot(MODEL_SIGMA, Math.sqrt(this.state.scaleVariance) / this.referenceScale);
  }
}
