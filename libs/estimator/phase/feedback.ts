import type { SocScale } from '../model/soc-scale.js';
import type { Habits } from '../model/type-knowledge.js';
import type { ReadOnly } from './read-only.js';

/**
 * All that a phase may know of the phases after it, as it stood at the end of the previous sample. Capacities and
 * charges are over the rated capacity.
 */
export interface Feedback {
  readonly scale: ReadOnly<SocScale>;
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
  /** The sample showed that a new pack has been fitted. */
  readonly hasNewPack: boolean;
  /** False while the data contradicts the spec. */
  readonly isTrusted: boolean;
  /** How much more the cells are known to add up to than the pack voltage. NaN while they agree. */
  readonly cellsExcessV: number;
  /** Equivalent full cycles, over all packs that have had this id. */
  readonly cycles: number;
  /** How the pack that is fitted now has been used, and for how many hours that was seen. */
  readonly use: { readonly habits: Habits; readonly hours: number };
}
