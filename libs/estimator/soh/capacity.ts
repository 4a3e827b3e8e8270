import { clamp, ramp } from '../math/interpolate.js';
import { orElse } from '../math/statistics.js';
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
const FITTED_CELL_SIGMA = 0.03;
/** Hard use wears a cell out several times faster than the table says. */
const FADE_UNCERTAINTY = 3;
/** Errors of the modelled overpotential: one part stays the same under the same load, one does not. */
const STEADY_LOAD_ERROR = 0.25;
const VARYING_LOAD_ERROR = 0.06;
const END_SIGMA = 0.005;
const CUT_OFF_SHARE = 0.04;
const HELD_VOLTAGE_C = 0.1;
const BMS_SOC_STEP_SIGMA = 0.01;
/** A BMS counts against its own idea of capacity, which more data cannot correct. */
const BMS_CAPACITY_SIGMA = 0.06;
/** A step of the BMS's SOC that the counted charge does not explain is a reset. */
const BMS_RESET = 0.025;
const SENSOR_OFFSET_C = 0.001;
/** SOC read from voltage must pass the curve's top by this much before the window is taken to be wider. */
const WINDOW_MARGIN = 0.025;

/** Evidence blurrier than this does not count as a measurement. */
const KNOWN_SIGMA = 0.1;

const priorSigmaOf = ({ fitted }: Pack): number => (fitted ? FITTED_CELL_SIGMA : UNKNOWN_PACK_SIGMA);

function initialState(pack: Pack) {
  const { cycleLife } = pack.chemistry;
  const priorRatio = pack.circuit.model.capacityRatio * sohByCycleTable(pack.spec.priorCycles ?? 0, cycleLife);

  return {
    byVoltage: startEvidence(priorRatio, 0.5, -0.2 / cycleLife),
    byBms: startEvidence(priorRatio, 0.5, -0.2 / cycleLife),
    charge: 0,
    chargeVariance: 0,
    voltageSoc: NaN,
    voltageSocSigma: NaN,
    doubtedGap: false,
    /** Where "full" lies on the model's curve. */
    fullSoc: 1,
    highSoc: 0,
    soh: priorRatio,
    sohSigma: priorSigmaOf(pack),
    source: 'CYCLE_TABLE' as SohSource,
  };
}

/** Capacity from charge counted between moments at which SOC is known without counting. */
export class CapacityTracker {
  readonly state: ReturnType<typeof initialState>;

  constructor(private readonly pack: Pack) {
    this.state = initialState(pack);
  }

  /** Capacity per unit of the model curve's SOC, over the rated capacity. */
  get curveRatio(): number {
    return this.state.soh / this.state.fullSoc;
  }

  step(reading: Reading, filter: KalmanFilter, cycles: number): void {
    const { state, pack } = this;
    const [voltageBefore, bmsBefore] = [state.byVoltage.current, state.byBms.current];
    state.charge += reading.chargeMoved * (reading.chargeMoved > 0 ? pack.chemistry.chargeEfficiency : 1);
    state.chargeVariance +=
      reading.chargeVariance + (reading.afterGap ? 0 : (SENSOR_OFFSET_C ** 2 * reading.elapsedS) / HOUR_S);
    if (reading.afterGap) this.bridgeGap(reading, cycles);
    if (!Number.isNaN(reading.cellV + reading.currentA + filter.state.soc))
      this.anchorByVoltage(reading, filter, cycles);
    if (!Number.isNaN(reading.bmsSoc + reading.currentA)) this.anchorByBms(reading, cycles);
    // The sources change a few times an hour at most.
    if (state.byVoltage.current !== voltageBefore || state.byBms.current !== bmsBefore || reading.afterGap)
      this.combine(cycles);
  }

  /** Counting goes on across a gap only if the pack plainly stood still. */
  private bridgeGap(reading: Reading, cycles: number): void {
    const { state } = this;
    const loadC = Math.max(Math.abs(reading.cRate), Math.abs(reading.previousCRate));
    const mostMoved = (loadC * reading.elapsedS) / HOUR_S;
    const hasWitness = !Number.isNaN(reading.bmsSocChange);
    const stoodStill =
      reading.unseenKm < 2.5 &&
      (hasWitness ? Math.abs(reading.bmsSocChange) < 0.015 : loadC < 0.05 || mostMoved < 0.01);
    if (stoodStill && !Number.isNaN(reading.currentA)) {
      state.chargeVariance +=
        Math.min(mostMoved, 0.003) ** 2 + ((this.pack.chemistry.selfDischargePerDay * reading.elapsedS) / DAY_S) ** 2;
      state.doubtedGap ||= !hasWitness;
    } else {
      breakCount(state.byVoltage, cycles);
      breakCount(state.byBms, cycles);
    }
  }

  /** The filter lends its overpotential, not its SOC: that was counted with the very capacity that is sought. */
  private anchorByVoltage(reading: Reading, filter: KalmanFilter, cycles: number): void {
    const {
      state,
      pack: { circuit, chemistry, limits },
    } = this;
    const { model, best } = filter;
    const ocvV = reading.cellV - model.offCurveV;
    const loadV = Math.abs(best[FAST_SCALE] * model.fastV) + Math.abs(best[SLOW_SCALE] * model.slowV);
    const stepV =
      0.5 * chemistry.resistancesOhmAh[0] * (reading.afterGap ? reading.cRate : reading.cRate - reading.previousCRate);
    // A fit's own error is that of a new cell in the lab; ageing reshapes the curve, most near empty.
    const ageingErrorV = this.pack.fitted ? chemistry.ocvErrorV * (1 + 3 * ramp(filter.state.soc, 0.3, 0.1)) : 0;
    const errorV = Math.sqrt(
      (model.errorV + ageingErrorV) ** 2 +
        (VARYING_LOAD_ERROR * loadV) ** 2 +
        stepV ** 2 +
        filter.gassingErrorV(reading) ** 2,
    );
    // Capacity is rated from a full charge down to the cut-off voltage under a steady load, so both are exact anchors.
    const isEmpty =
      Math.abs(orElse(reading.cellMinV, reading.cellV) - limits.cellMinV) < CUT_OFF_SHARE * limits.cellMinV &&
      reading.cRate < 0 &&
      reading.cRate > -1.2 &&
      reading.roughnessC < 0.05 &&
      model.state.temperatureC > 15;
    const isEnd = filter.isFull || isEmpty;
    const soc = isEnd ? Number(filter.isFull) : clamp(circuit.socAt(ocvV), -0.02, chemistry.highestSoc + 0.01);
    const sigma = isEnd ? END_SIGMA : Math.max(2 * END_SIGMA, circuit.socError(ocvV, errorV));
    // With no BMS to ask, the voltage on both sides of a gap tells whether the pack was used in it.
    const movedUnseen = Math.abs(soc - state.voltageSoc) > 0.02 + Math.min(sigma + state.voltageSocSigma, 0.05);
    if (state.doubtedGap && (movedUnseen || sigma > 0.1)) breakCount(state.byVoltage, cycles);
    state.doubtedGap = false;
    state.voltageSoc = soc;
    state.voltageSocSigma = sigma;
    // While a charger holds the voltage at its limit, that voltage says nothing of SOC.
    if (!isEnd && reading.cRate > HELD_VOLTAGE_C && reading.cellV > circuit.ocvV(chemistry.highestSoc - 0.02)) return;
    const loadError = isEnd ? 0 : (STEADY_LOAD_ERROR * model.overpotentialV * sigma) / errorV;
    observeAnchor(
      state.byVoltage,
      { charge: state.charge, chargeVariance: state.chargeVariance, soc, socVariance: sigma ** 2, loadError },
      reading.timeMs,
      cycles,
    );
    if (!this.pack.fitted && chemistry.highestSoc > 1 && Math.abs(reading.cRate) < 0.3) {
      state.highSoc += Math.min(0.2, reading.elapsedS / 120) * (soc - state.highSoc);
      if (state.highSoc > Math.max(1 + WINDOW_MARGIN, state.fullSoc))
        state.fullSoc = Math.min(state.highSoc, chemistry.highestSoc);
    }
  }

  private anchorByBms(reading: Reading, cycles: number): void {
    const { state } = this;
    if (Math.abs(reading.bmsSocChange - reading.chargeMoved) > BMS_RESET) breakCount(state.byBms, cycles);
    // At its ends the display waits while charge still flows.
    if (reading.bmsSoc <= 0.01 || reading.bmsSoc >= 0.99) return;
    const anchor = {
      charge: state.charge,
      chargeVariance: state.chargeVariance,
      soc: reading.bmsSoc,
      socVariance: BMS_SOC_STEP_SIGMA ** 2,
      loadError: 0,
    };
    observeAnchor(state.byBms, anchor, reading.timeMs, cycles);
  }

  private combine(cycles: number): void {
    const { state, pack } = this;
    const voltage = state.byVoltage.current;
    const bms = state.byBms.current;
    const prior =
      pack.circuit.model.capacityRatio *
      sohByCycleTable((pack.spec.priorCycles ?? 0) + cycles, pack.chemistry.cycleLife);
    const sources = [
      {
        source: 'MEASURED',
        ratio: voltage.ratio * state.fullSoc,
        variance: voltage.count > 0 ? voltage.sigma ** 2 : Infinity,
      },
      {
        source: 'BMS_SOC',
        ratio: bms.ratio,
        variance: bms.count > 0 ? bms.sigma ** 2 + BMS_CAPACITY_SIGMA ** 2 : Infinity,
      },
      {
        source: 'CYCLE_TABLE',
        ratio: prior,
        variance: priorSigmaOf(pack) ** 2 + (FADE_UNCERTAINTY * (prior - pack.circuit.model.capacityRatio)) ** 2,
      },
    ] as const;
    let weight = 0,
      soh = 0,
      heaviest = 0;
    for (const { source, ratio, variance } of sources) {
      // Where a lesser source disagrees with the better ones beyond their doubt, it is the one that is wrong.
      const own = 1 / (variance + Math.max(0, (ratio - soh) ** 2 - 4 / weight));
      if (own === 0) continue;
      weight += own;
      soh += (own / weight) * (ratio - soh);
      if (own > heaviest && (source !== 'CYCLE_TABLE' || 1 / (weight - own) > KNOWN_SIGMA ** 2))
        [heaviest, state.source] = [own, source];
    }
    state.soh = clamp(soh, 0.2, 1.5);
    state.sohSigma = Math.min(0.5, Math.sqrt(1 / weight));
  }

  /** The evidence behind the figure, in a sentence. */
  explain(): string {
    const { source, byVoltage, byBms } = this.state;
    if (source === 'CYCLE_TABLE')
      return 'Not measured yet: this is the typical figure for the cycles seen. It takes a charge or drive over at least 15 % of the pack, without gaps.';
    if (source === 'MEASURED')
      return `Measured by counting charge between voltage readings, over ${byVoltage.current.count} charges and discharges.`;
    return `The voltage says little over the range used, so this leans on the BMS's own SOC, over ${byBms.current.count} charges and discharges. Deeper cycles would measure it independently.`;
  }
}
