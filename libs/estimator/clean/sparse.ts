import type { Draft } from './reading.js';

/** A BMS's whole per cent, and how much one stretch of road differs from the usual. */
const BMS_STEP_SIGMA = 0.003;
const BMS_SHARE_SIGMA = 0.05;
const ROAD_SHARE_SIGMA = 0.5;

/** Replaces the count between two sparse samples by the change of the BMS's SOC, or else by the distance. */
export function inferSparseCharge(reading: Draft, bmsCapacity: number, usualChargePerKm: number): void {
  const byBms = reading.bmsSocChange * bmsCapacity;
  const byDistance = -reading.distanceKm * usualChargePerKm;
  if (!Number.isNaN(byBms)) {
    reading.chargeMoved = byBms;
    reading.chargeVariance = BMS_STEP_SIGMA ** 2 + (BMS_SHARE_SIGMA * byBms) ** 2;
  } else if (byDistance < 0) {
    reading.chargeMoved = byDistance;
    reading.chargeVariance = Math.max(reading.chargeVariance, (ROAD_SHARE_SIGMA * byDistance) ** 2);
  }
}
