import { orElse } from '../math/statistics.js';
import type { Reading } from '../clean/reading.js';
import { UNSAVED } from '../phase/saved.js';

/** Heat capacity per Ah of a cell, and how long heat takes from its core to its surface: typical of traction cells. */
const HEAT_CAPACITY_J_PER_K_AH = 20;
const CORE_TO_SURFACE_S = 300;
const SURFACE_TO_AIR_S = 1500;

export const thermalState = (saved = UNSAVED) => ({
  coreOverSurfaceK: saved.number(0),
  surfaceOverAirK: saved.number(0),
});
export type ThermalState = ReturnType<typeof thermalState>;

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
export const coreTemperatureC = (state: Readonly<ThermalState>, reading: Reading): number =>
  orElse(reading.temperatureMaxC, orElse(reading.temperatureC, reading.ambientC + state.surfaceOverAirK)) +
  state.coreOverSurfaceK;
