/**
 * All that a phase may know of the phases after it, as it stood at the end of the previous sample. Capacities and
 * charges are over the rated capacity.
 */
export interface Feedback {
  /** The charge from 0 to 100 % on the BMS's scale. */
  readonly bmsCapacity: number;
  /** What a kilometre takes in the long run. NaN until it is known. */
  readonly usualChargePerKm: number;
}
