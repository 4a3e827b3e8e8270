import { orElse } from '../math/statistics.js';
import type { Limits } from '../model/limits.js';
import type { Reading } from '../clean/reading.js';

export type ThermalAction = 'NONE' | 'COOL' | 'HEAT' | 'EMERGENCY';

/** Heat capacity per Ah of a cell, and how long heat takes from its core to its surface: typical of traction cells. */
const HEAT_CAPACITY_J_PER_K_AH = 20;
const CORE_TO_SURFACE_S = 300;
const SURFACE_TO_AIR_S = 1500;
const COOL_MARGIN_K = 15;
const HEAT_MARGIN_K = 5;

export interface ThermalState {
  coreOverSurfaceK: number;
  surfaceOverAirK: number;
}

/** One-dimensional heat flow, core → surface → air, fed by the heat i·(V − OCV). */
export function advanceThermal(state: ThermalState, reading: Reading, overpotentialV: number): void {
  const heatingKPerS = reading.afterGap
    ? 0
    : Math.min(1, Math.abs(reading.cRate * overpotentialV) / HEAT_CAPACITY_J_PER_K_AH);
  state.coreOverSurfaceK +=
    (1 - Math.exp(-reading.elapsedS / CORE_TO_SURFACE_S)) * (heatingKPerS * CORE_TO_SURFACE_S - state.coreOverSurfaceK);
  state.surfaceOverAirK +=
    (1 - Math.exp(-reading.elapsedS / SURFACE_TO_AIR_S)) *
    ((state.coreOverSurfaceK * SURFACE_TO_AIR_S) / CORE_TO_SURFACE_S - state.surfaceOverAirK);
}

/** From the hottest probe, or from the air where the pack has no probes. */
export const coreTemperatureC = (state: ThermalState, reading: Reading): number =>
  orElse(reading.temperatureMaxC, orElse(reading.temperatureC, reading.ambientC + state.surfaceOverAirK)) +
  state.coreOverSurfaceK;

export function thermalAction(coreC: number, reading: Reading, limits: Limits, isRunningAway: boolean): ThermalAction {
  if (isRunningAway) return 'EMERGENCY';
  if (coreC > limits.chargeMaxC - COOL_MARGIN_K) return 'COOL';
  return orElse(reading.temperatureMinC, coreC) < limits.chargeMinC + HEAT_MARGIN_K ? 'HEAT' : 'NONE';
}
