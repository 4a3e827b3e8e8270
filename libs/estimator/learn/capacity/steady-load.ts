import { FIRST_BRANCH, type Circuit } from '../../model/circuit.js';
import { drivingRate } from '../../model/dynamics.js';
import type { Reading } from '../../clean/reading.js';
import { UNSAVED } from '../../phase/saved.js';

export type SteadyReading = Pick<Reading, 'isCounted' | 'isMoving' | 'cRate' | 'chargeMoved' | 'cellV'>;
export type Direction = 'charge' | 'discharge';

/** One passage through a band of voltage. Charge is over the rated capacity. */
export interface Passage {
  direction: Direction;
  band: number;
  charge: number;
  /** The overpotential that was taken off. */
  loadV: number;
}

const LEAST_C = 0.02;
/** A steady current stays this near its recent mean, and this near where it began: a charger may hold the power. */
const RIPPLE = { share: 0.08, cRate: 0.01 };
const DRIFT_SHARE = 0.25;
const RECENT_CHARGE = 0.01;
/** The overpotential takes about this much charge to settle. */
const SETTLING_CHARGE = 0.02;

export const steadyLoadState = (saved = UNSAVED) => ({
  firstC: saved.number(),
  recentC: saved.number(),
  charge: saved.number(0),
  furthestV: saved.number(),
  furthestAt: saved.number(0),
  edgeAt: saved.number(),
});
export type SteadyLoad = ReturnType<typeof steadyLoadState>;

/** At half charge, since the SOC must not enter: it was counted with the very capacity that is sought. */
function settledLoadV(circuit: Circuit, cRate: number, temperatureC: number): number {
  const parameters = circuit.parametersAt(0.5, temperatureC);
  return circuit.model.branches.reduce(
    (volts, branch, index) => volts + parameters[FIRST_BRANCH + index] * drivingRate(branch, cRate),
    0,
  );
}

/** Follows a stretch of steady current, and reports each band of voltage that it has crossed from edge to edge. */
export function followSteadyLoad(
  state: SteadyLoad,
  { isCounted, isMoving, cRate, chargeMoved, cellV }: SteadyReading,
  { circuit, bandV, temperatureC }: { circuit: Circuit; bandV: number; temperatureC: number },
  report: (passage: Passage) => void,
): void {
  const isSteady =
    Math.abs(cRate - state.recentC) < RIPPLE.share * Math.abs(cRate) + RIPPLE.cRate &&
    Math.abs(state.recentC / state.firstC - 1) < DRIFT_SHARE;
  if (!isCounted || !isSteady || isMoving || Math.abs(cRate) < LEAST_C) {
    state.firstC = state.recentC = cRate;
    state.charge = 0;
    state.furthestV = state.edgeAt = NaN;
    return;
  }
  state.charge += Math.abs(chargeMoved);
  state.recentC += Math.min(1, Math.abs(chargeMoved) / RECENT_CHARGE) * (cRate - state.recentC);
  if (state.charge < SETTLING_CHARGE || Number.isNaN(cellV)) return;
  const sign = Math.sign(cRate);
  const loadV = settledLoadV(circuit, state.recentC, temperatureC);
  // With the sign, the voltage rises in both directions.
  const [fromV, toV] = [state.furthestV, sign * (cellV - loadV)];
  for (let edge = Math.floor(fromV / bandV) + 1; edge * bandV <= toV; edge++) {
    const at = state.furthestAt + ((edge * bandV - fromV) / (toV - fromV)) * (state.charge - state.furthestAt);
    const charge = at - state.edgeAt;
    if (charge > 0)
      report({ direction: sign > 0 ? 'charge' : 'discharge', band: sign > 0 ? edge - 1 : -edge, charge, loadV });
    state.edgeAt = at;
  }
  if (toV <= fromV) return;
  state.furthestV = toV;
  state.furthestAt = state.charge;
}
