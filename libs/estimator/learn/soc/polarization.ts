import type { PolarizationParameters } from '../../model/cell-model.js';
import { ERROR_V, REFERENCE_C } from '../../model/circuit.js';
import { clamp } from '../../math/interpolate.js';
import { orElse } from '../../math/statistics.js';
import type { Pack } from '../../spec/pack.js';
import { REST_C } from '../../clean/reading.js';
import { HOUR_S } from '../../math/units.js';
import type { SocEstimate, SocMethod } from './method.js';

const START_SOC = 0.5;
const START_VARIANCE = 0.3;
const LARGEST_CORRECTION = 0.01;
/** The published filter samples every 2 s; noise and the correction limit are scaled to other rates. */
const SAMPLE_S = 2;
const VOLTAGE_VARIANCE_V2 = 0.1;
const SOC_VARIANCE_PER_S = 1e-8;

export interface Polarization {
  volts: number;
  direction: number;
  socSinceReversal: number;
}

/** p' = a·p + (1 − a)·d·M, with a = exp(−|Δsoc|/rise) and M = α + β·ln|c| + γ·(SOC moved in this direction). */
export function advancePolarization(
  state: Polarization,
  parameters: PolarizationParameters,
  cRate: number,
  socMoved: number,
): void {
  if (Math.abs(cRate) > REST_C && Math.sign(cRate) !== state.direction) {
    state.direction = Math.sign(cRate);
    state.socSinceReversal = 0;
  }
  state.socSinceReversal = Math.min(1, state.socSinceReversal + Math.abs(socMoved));
  const fullV =
    parameters.alphaV +
    parameters.betaV * Math.log(Math.max(Math.abs(cRate), REST_C)) +
    parameters.gammaV * state.socSinceReversal;
  const decay = Math.exp(-Math.abs(socMoved) / parameters.riseSoc);
  state.volts = decay * state.volts + (1 - decay) * state.direction * fullV;
}

/** Without a fit, the published rise (1,800 A·s of 40 Ah) and sizes that match the chemistry's stock model. */
function parametersOf({ circuit, chemistry }: Pack): PolarizationParameters {
  const [series, fast, mid, slow] = chemistry.resistancesOhmAh;
  return (
    circuit.model.polarization ?? {
      resistanceOhmAh: series + fast,
      riseSoc: 0.0125,
      alphaV: chemistry.hysteresisV + 0.7 * (mid + slow),
      betaV: 0.2 * (mid + slow),
      gammaV: 0,
    }
  );
}

interface PolarizationState extends SocEstimate, Polarization {
  variance: number;
  meanSurpriseV: number;
}

/** The polarization model with a one-state Kalman filter (Cheng et al.). */
export const polarization: SocMethod<PolarizationState> = {
  start: (saved) => ({
    soc: saved.number(),
    sigma: saved.number(),
    variance: saved.number(START_VARIANCE),
    meanSurpriseV: saved.number(0),
    volts: saved.number(0),
    direction: saved.number(0),
    socSinceReversal: saved.number(0),
  }),
  step(state, { pack, reading, capacityRatio }) {
    const { circuit, chemistry } = pack;
    if (Number.isNaN(state.soc) && Number.isNaN(reading.cellV)) return;
    const parameters = parametersOf(pack);
    const temperatureC = orElse(reading.temperatureC, REFERENCE_C);
    // Q by temperature: a cold cell gives up about 0.4 % of its capacity per degree under 10 °C.
    const moved =
      (reading.chargeMoved * (reading.cRate > 0 ? chemistry.chargeEfficiency : 1)) /
      (capacityRatio * clamp(1 + 0.004 * (temperatureC - 10), 0.8, 1));
    advancePolarization(state, parameters, reading.cRate, moved);
    state.soc = clamp(orElse(state.soc, START_SOC) + moved, 0, 1);
    state.variance = Math.min(
      START_VARIANCE,
      state.variance + (reading.afterGap ? (reading.elapsedS / HOUR_S) ** 2 : SOC_VARIANCE_PER_S * reading.elapsedS),
    );
    if (Number.isNaN(reading.cellV)) return;
    const samples = reading.afterGap ? 1 : reading.elapsedS / SAMPLE_S;
    const ocvV = circuit.ocvV(state.soc);
    const slope = (circuit.ocvV(state.soc + 0.02) - circuit.ocvV(state.soc - 0.02)) / 0.04;
    const surpriseV = reading.cellV - ocvV - state.volts - parameters.resistanceOhmAh * reading.cRate;
    const gain = (state.variance * slope) / (state.variance * slope ** 2 + VOLTAGE_VARIANCE_V2 / samples);
    const correction = clamp(gain * surpriseV, -LARGEST_CORRECTION * samples, LARGEST_CORRECTION * samples);
    state.soc = clamp(state.soc + correction, 0, 1);
    // A correction that was cut short has not used the measurement up.
    if (correction === gain * surpriseV) state.variance *= 1 - gain * slope;
    state.meanSurpriseV += Math.min(1, samples / 100) * (surpriseV - state.meanSurpriseV);
    // The filter's own variance takes the model for exact, so the model's error is added to it.
    const modelErrorV = Math.hypot(circuit.parametersAt(state.soc, temperatureC)[ERROR_V], state.meanSurpriseV);
    state.sigma = Math.min(0.5, Math.hypot(Math.sqrt(state.variance), circuit.socError(ocvV, modelErrorV)));
  },
};
