import { ERROR_V, FIRST_BRANCH, HYSTERESIS_V, REFERENCE_C, SHIFT_V } from '../../model/circuit.js';
import { clamp } from '../../math/interpolate.js';
import { orElse } from '../../math/statistics.js';
import { HOUR_S } from '../../math/units.js';
import type { MethodInputs, SocEstimate, SocMethod } from './method.js';

/** Counting loses this much per unit of SOC counted, and this much per hour to the sensor's offset. */
const COUNTING_ERROR = 0.01;
const OFFSET_C = 0.005;

interface CoulombState extends SocEstimate {
  lastDirection: number;
}

function fromVoltage({ pack: { circuit }, reading }: MethodInputs, direction: number): SocEstimate {
  const parameters = circuit.parametersAt(
    clamp(circuit.socAt(reading.cellV), 0, 1),
    orElse(reading.temperatureC, REFERENCE_C),
  );
  const dropV = parameters.subarray(FIRST_BRANCH, -2).reduce((total, ohmAh) => total + ohmAh * reading.cRate, 0);
  const ocvV = reading.cellV - dropV - parameters[SHIFT_V] - direction * parameters[HYSTERESIS_V];
  return {
    soc: clamp(circuit.socAt(ocvV), 0, 1),
    sigma: Math.min(0.5, circuit.socError(ocvV, Math.hypot(parameters[ERROR_V], 0.5 * dropV))),
  };
}

/** Counting from the OCV curve, corrected only after a full rest (Zhu et al.), against today's capacity (Hou et al.). */
export const coulomb: SocMethod<CoulombState> = {
  start: (saved) => ({ soc: saved.number(), sigma: saved.number(), lastDirection: saved.number(0) }),
  step(state, inputs) {
    const { pack, reading, capacityRatio } = inputs;
    const moved =
      (reading.chargeMoved * (reading.chargeMoved > 0 ? pack.chemistry.chargeEfficiency : 1)) / capacityRatio;
    const wasParked = reading.restS >= reading.elapsedS;
    const unseen = reading.afterGap
      ? (wasParked ? 0.02 : 0.5) * reading.elapsedS
      : reading.restS > 0
        ? 0
        : OFFSET_C * reading.elapsedS;
    state.soc = clamp(state.soc + moved, 0, 1);
    state.sigma = Math.min(0.5, state.sigma + COUNTING_ERROR * Math.abs(moved) + unseen / HOUR_S);
    if (Math.abs(reading.cRate) > 0.05) state.lastDirection = Math.sign(reading.cRate);
    if (Number.isNaN(reading.cellV)) return;
    // A voltage that has not settled reads points too high or too low.
    const rested = reading.restS >= pack.chemistry.restS;
    if (!rested && !reading.afterGap && !Number.isNaN(state.soc)) return;
    const measured = fromVoltage(inputs, state.lastDirection);
    const contradicts = rested && Math.abs(measured.soc - state.soc) > 2 * measured.sigma;
    if (contradicts || !(state.sigma < measured.sigma)) Object.assign(state, measured);
  },
};
