import type { Limits } from './limits.js';

export const CHEMISTRY_NAMES = ['LFP', 'NMC', 'NCA', 'LCO', 'LMO', 'LEAD_ACID', 'NIMH'] as const;
export type ChemistryName = (typeof CHEMISTRY_NAMES)[number];

/** What is typical of a chemistry, per cell. Resistances are times capacity, so they hold for any size. */
export interface Chemistry {
  nominalV: number;
  /** Pairs of SOC and open-circuit volts, midway between charge and discharge. */
  ocv: readonly (readonly [number, number])[];
  /** How far a given maker's curve lies from this one (one sigma). */
  ocvErrorV: number;
  /** The same at full charge, where it is larger: a full LFP cell relaxes from 3.55 to 3.35 V with no charge moved. */
  fullErrorV?: number;
  /** Above 1 where some makers charge past the curve's usual top. */
  highestSoc: number;
  hysteresisV: number;
  /** E-folds of hysteresis per unit of SOC moved. */
  hysteresisRate: number;
  /** Series resistance, then the branches of 10 s, 100 s and 800 s, at 25 °C. */
  resistancesOhmAh: readonly [number, number, number, number];
  /** Arrhenius constant of the resistances. */
  activationK: number;
  chargeEfficiency: number;
  /** Set where gassing makes the voltage under charge say little about SOC. */
  gassingErrorV?: number;
  /** A charge that holds this voltage with less than this current has filled the cell. */
  fullCharge?: { cellV: number; taperC: number };
  selfDischargePerDay: number;
  /** Rest after which the voltage is the open-circuit one. */
  restS: number;
  /** Equivalent full cycles to 80 % of rated capacity. */
  cycleLife: number;
  /** Outside this range a reading is not a voltage of this cell. */
  plausibleV: readonly [number, number];
  ratedC: { charge: number; discharge: number; peakCharge: number; peakDischarge: number };
  safeArea: Pick<Limits, 'cellMinV' | 'cellMaxV' | 'chargeMinC' | 'chargeMaxC' | 'dischargeMinC' | 'dischargeMaxC'>;
}
