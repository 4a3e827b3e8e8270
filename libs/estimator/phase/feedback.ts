import type { SocScale } from '../model/soc-scale.js';

/**
 * All that a phase may know of the phases after it, as it stood at the end of the previous sample. Capacities and
 * charges are over the rated capacity.
 */
export interface Feedback {
  readonly scale: SocScale;
  /** The capacity that SOC is counted on. */
  readonly countingSoh: number;
  /** The BMS has told its SOC lately. */
  readonly isBmsHeard: boolean;
  /** The BMS's capacity over the true one. */
  readonly bmsStretch: number;
  /** The charge from 0 to 100 % on the BMS's scale. */
  readonly bmsCapacity: number;
  /** What a kilometre takes in the long run. NaN until it is known. */
  readonly usualChargePerKm: number;
}
