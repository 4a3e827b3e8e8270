import { UNSAVED } from '../phase/saved.js';

/** What the detectors hold to be so. Other detectors and phases go by this, never by which alerts are open. */
export const verdictState = (saved = UNSAVED) => ({
  isBurning: saved.flag(),
  hasBrokenCell: saved.flag(),
  /** The cells' voltages contradict the spec. */
  hasWrongChemistry: saved.flag(),
  hasReversedCurrent: saved.flag(),
  /** How much more the cells add up to than the pack voltage. NaN while they agree. */
  cellsExcessV: saved.number(),
});
export type Verdict = ReturnType<typeof verdictState>;

/** False while the data contradicts the spec: a number from it would be wrong without saying so. */
export const isTrusted = (verdict: Readonly<Verdict>): boolean =>
  !verdict.hasWrongChemistry && !verdict.hasReversedCurrent;

/** The pack must be neither loaded nor charged. */
export const isUnsafe = (verdict: Readonly<Verdict>): boolean => verdict.isBurning || verdict.hasBrokenCell;
