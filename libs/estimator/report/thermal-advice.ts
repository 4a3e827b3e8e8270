import type { Reading } from '../clean/reading.js';
import { orElse } from '../math/statistics.js';
import type { Limits } from '../model/limits.js';

export type ThermalAction = 'NONE' | 'COOL' | 'HEAT' | 'EMERGENCY';

const COOL_MARGIN_K = 15;
const HEAT_MARGIN_K = 5;

export function thermalAction(coreC: number, reading: Reading, limits: Limits, isRunningAway: boolean): ThermalAction {
  if (isRunningAway) return 'EMERGENCY';
  if (coreC > limits.chargeMaxC - COOL_MARGIN_K) return 'COOL';
  return orElse(reading.temperatureMinC, coreC) < limits.chargeMinC + HEAT_MARGIN_K ? 'HEAT' : 'NONE';
}
