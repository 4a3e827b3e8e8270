/** What the detectors hold to be so. Other detectors and phases go by this, never by which alerts are open. */
export const verdictState = () => ({
  isBurning: false,
  hasBrokenCell: false,
  /** The cells' voltages contradict the spec. */
  hasWrongChemistry: false,
  hasReversedCurrent: false,
  /** How much more the cells add up to than the pack voltage. NaN while they agree. */
  cellsExcessV: NaN,
});
export type Verdict = ReturnType<typeof verdictState>;

/** False while the data contradicts the spec: a number from it would be wrong without saying so. */
export const isTrusted = (verdict: Readonly<Verdict>): boolean =>
  !verdict.hasWrongChemistry && !verdict.hasReversedCurrent;

/** The pack must be neither loaded nor charged. */
export const isUnsafe = (verdict: Readonly<Verdict>): boolean => verdict.isBurning || verdict.hasBrokenCell;
