import { clamp } from '../math/interpolate.js';
import type { Pack } from '../pack.js';
import type { Reading } from '../readings/reading.js';
import { FAST_SCALE, SLOW_SCALE } from '../soc/hypothesis.js';
import type { KalmanFilter } from '../soc/kalman.js';
import { DAY_S, HOUR_S } from '../units.js';
import { breakCount, observeAnchor, startEvidence } from './capacity-evidence.js';
import { sohByCycleTable } from './cycle-table.js';

export type SohSource = 'MEASURED' | 'BMS_SOC' | 'CYCLE_TABLE';

/** A pack of unknown past may be anywhere in its life; a fitted cell was just measured. */
const UNKNOWN_PACK_SIGMA = 0.12;
const FITTED_CELL_SIGMA = 0.05;
/** Errors of the modelled overpotential: one part stays the same under the same load, one does not. */
const STEADY_LOAD_ERROR = 0.15;
const VARYING_LOAD_ERROR = 0.05;
const BMS_SOC_STEP_SIGMA = 0.01;
/** A BMS counts against its own idea of capacity, which more data cannot correct. */
const BMS_CAPACITY_SIGMA = 0.06;
/** A step of the BMS's SOC that the counted charge does not explain is a reset. */
const BMS_RESET = 0.025;
const SENSOR_OFFSET_C = 0.001;
/** SOC read from voltage must pass the curve's top by this much before the window is taken to be wider. */
const WINDOW_MARGIN = 0.025;

function initialState(pack: Pack) {
  const { cycleLife } = pack.chemistry;
  const priorRatio = pack.circuit.model.capacityRatio * sohByCycleTable(pack.spec.priorCycles ?? 0, cycleLife);
  const sigma = pack.fitted ? FITTED_CELL_SIGMA : UNKNOWN_PACK_SIGMA;
  return {
    byVoltage: startEvidence(priorRatio, sigma, -0.2 / cycleLife),
    byBms: startEvidence(priorRatio, 0.5, -0.2 / cycleLife),
    charge: 0, chargeVariance: 0, voltageSoc: NaN, voltageSocSigma: NaN, doubtedGap: false,
    /** Where "full" lies on the model's curve. */
    fullSoc: 1, highSoc: 0,
    soh: priorRatio, sohSigma: sigma, source: 'CYCLE_TABLE' as SohSource,
  };
}

/** Capacity from charge counted between moments at which SOC is known without counting. */
export class CapacityTracker {
  constructor(private readonly pack: Pack, readonly state = initialState(pack)) {}

  /** Capacity per unit of the model curve's SOC, over the rated capacity. */
  get curveRatio(): number {
    return this.state.soh / this.state.fullSoc;
  }

  step(reading: Reading, filter: KalmanFilter, cycles: number): void {
    const { state, pack } = this;
    state.charge += reading.chargeMoved * (reading.chargeMoved > 0 ? pack.chemistry.chargeEfficiency : 1);
    state.chargeVariance += reading.chargeVariance + (reading.afterGap ? 0 : (SENSOR_OFFSET_C ** 2 * reading.elapsedS) / HOUR_S);
    if (reading.afterGap) this.bridgeGap(reading, cycles);
    if (!Number.isNaN(reading.cellV + reading.currentA + filter.state.soc)) this.anchorByVoltage(reading, filter, cycles);
    if (!Number.isNaN(reading.bmsSoc + reading.currentA)) this.anchorByBms(reading, cycles);
    this.combine(cycles);
  }

  /** Counting goes on across a gap only if the pack plainly stood still. */
  private bridgeGap(reading: Reading, cycles: number): void {
    const { state } = this;
    const loadC = Math.max(Math.abs(reading.cRate), Math.abs(reading.previousCRate));
    const mostMoved = (loadC * reading.elapsedS) / HOUR_S;
    const hasWitness = !Number.isNaN(reading.bmsSocChange);
    const stoodStill = reading.unseenKm < 2.5 && (hasWitness ? Math.abs(reading.bmsSocChange) < 0.015 : loadC < 0.05 || mostMoved < 0.01);
    if (stoodStill && !Number.isNaN(reading.currentA)) {
      state.chargeVariance += Math.min(mostMoved, 0.003) ** 2 + ((this.pack.chemistry.selfDischargePerDay * reading.elapsedS) / DAY_S) ** 2;
      state.doubtedGap ||= !hasWitness;
    } else {
      breakCount(state.byVoltage, cycles);
      breakCount(state.byBms, cycles);
    }
  }

  /** The filter lends its overpotential, not its SOC: that was counted with the very capacity that is sought. */
  private anchorByVoltage(reading: Reading, filter: KalmanFilter, cycles: number): void {
    const { state, pack: { circuit, chemistry } } = this;
    const { model, best } = filter;
    const ocvV = reading.cellV - model.offCurveV;
    const loadV = Math.abs(best[FAST_SCALE] * model.fastV) + Math.abs(best[SLOW_SCALE] * model.slowV);
    const stepV = 0.5 * chemistry.resistancesOhmAh[0] * (reading.afterGap ? reading.cRate : reading.cRate - reading.previousCRate);
    const errorV = Math.sqrt(model.errorV ** 2  + (VARYING_LOAD_ERROR * loadV) ** 2 + stepV ** 2 + filter.gassingErrorV(reading) ** 2);
    const soc = filter.isFull ? 1 : clamp(circuit.socAt(ocvV), -0.02, chemistry.highestSoc + 0.01);
    const sigma = filter.isFull ? 0.005 : Math.max(0.003, circuit.socError(ocvV, errorV));
    // With no BMS to ask, the voltage on both sides of a gap tells whether the pack was used in it.
    const movedUnseen = Math.abs(soc - state.voltageSoc) > 0.02 + Math.min(sigma + state.voltageSocSigma, 0.05);
    if (state.doubtedGap && (movedUnseen || sigma > 0.1)) breakCount(state.byVoltage, cycles);
    state.doubtedGap = false;
    state.voltageSoc = soc;
    state.voltageSocSigma = sigma;
    const loadError = filter.isFull ? 0 : (STEADY_LOAD_ERROR * model.overpotentialV * sigma) / errorV;
    observeAnchor(state.byVoltage, { charge: state.charge, chargeVariance: state.chargeVariance, soc, socVariance: sigma ** 2, loadError }, reading.timeMs, cycles);
    if (!this.pack.fitted && chemistry.highestSoc > 1 && Math.abs(reading.cRate) < 0.3) {
      state.highSoc += Math.min(0.2, reading.elapsedS / 120) * (soc - state.highSoc);
      if (state.highSoc > Math.max(1 + WINDOW_MARGIN, state.fullSoc)) state.fullSoc = Math.min(state.highSoc, chemistry.highestSoc);
    }
  }

  private anchorByBms(reading: Reading, cycles: number): void {
    const { state } = this;
    if (Math.abs(reading.bmsSocChange - reading.chargeMoved) > BMS_RESET) breakCount(state.byBms, cycles);
    // At its ends the display waits while charge still flows.
    if (reading.bmsSoc <= 0.01 || reading.bmsSoc >= 0.99) return;
    const anchor = { charge: state.charge, chargeVariance: state.chargeVariance, soc: reading.bmsSoc, socVariance: BMS_SOC_STEP_SIGMA ** 2, loadError: 0 };
    observeAnchor(state.byBms, anchor, reading.timeMs, cycles);
  }

  private combine(cycles: number): void {
    const { state, pack } = this;
    const voltage = state.byVoltage.current;
    const bms = state.byBms.current;
    const prior = pack.circuit.model.capacityRatio * sohByCycleTable((pack.spec.priorCycles ?? 0) + cycles, pack.chemistry.cycleLife);
    const measured = voltage.count > 0 ? voltage.ratio * state.fullSoc : prior;
    const variance = voltage.sigma ** 2;
    // Where the two disagree beyond the voltage's own doubt, it is the BMS that is wrong.
    const bmsVariance = bms.sigma ** 2 + BMS_CAPACITY_SIGMA ** 2 + Math.max(0, (bms.ratio - measured) ** 2 - 4 * variance);
    const bmsShare = bms.count > 0 ? variance / (variance + bmsVariance) : 0;
    state.soh = clamp(measured + bmsShare * (bms.ratio - measured), 0.2, 1.5);
    state.sohSigma = Math.min(0.5, Math.sqrt((1 - bmsShare) * variance));
    state.source = bmsShare > 0.5 || (bmsShare > 0 && voltage.count === 0) ? 'BMS_SOC' : voltage.count > 0 ? 'MEASURED' : 'CYCLE_TABLE';
  }

  /** The evidence behind the figure, in a sentence. */
  explain(): string {
    const { source, byVoltage, byBms } = this.state;
    if (source === 'CYCLE_TABLE') return 'Not measured yet: this is the typical figure for the cycles seen. It takes a charge or drive over at least 15 % of the pack, without gaps.';
    if (source === 'MEASURED') return `Measured by counting charge between voltage readings, over ${byVoltage.current.count} charges and discharges.`;
    return `The voltage says little over the range used, so this leans on the BMS's own SOC, over ${byBms.current.count} charges and discharges. Deeper cycles would measure it independently.`;
  }
}
