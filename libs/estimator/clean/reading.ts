import type { ReadOnly } from '../phase/read-only.js';

export const OPERATING_STATES = ['REST', 'CHARGE', 'REGENERATION', 'DISCHARGE', 'CRANKING'] as const;
export type OperatingState = (typeof OPERATING_STATES)[number];

/** Under this C-rate a pack counts as resting. */
export const REST_C = 0.01;

/**
 * One sample after cleaning; NaN is "no reading". Cell voltages are per single cell, also where a reading
 * spans a block. One object is reused from sample to sample.
 */
export const readingState = () => ({
  timeMs: NaN,
  /** Since the previous sample; 0 on the first. */
  elapsedS: 0,
  /** The source has been silent for longer than it usually is. True on the first. */
  afterPause: true,
  /** Nothing is known of the current since the previous sample. True on the first. */
  afterGap: true,
  /** The current changes too much between two samples for them to show the charge. */
  isSparse: false,
  /** Neither of those two. */
  isCounted: false,
  /** Held from earlier samples where the source sends only what changed. */
  currentA: NaN,
  hasFreshCurrent: false,
  /** Current over rated capacity; 0 where the current is unknown. */
  cRate: 0,
  previousCRate: 0,
  /** Charge since the previous sample, over rated capacity; 0 across a gap, and inferred where sparse. */
  chargeMoved: 0,
  /** The same from the two currents alone. Where they are sparse, it is right only in the long run. */
  sampledCharge: 0,
  /** Variance of `chargeMoved`, from not seeing the current between samples. */
  chargeVariance: 0,
  /** The size of the current's recent steps from sample to sample. */
  roughnessC: 0,
  packV: NaN,
  /** The average cell. */
  cellV: NaN,
  /** The plain mean of the valid cell readings. */
  cellMeanV: NaN,
  /** The cells' sum over the pack voltage sensor's reading, as learned. */
  cellOverPack: 1,
  /** NaN where a reading is missing, implausible or under suspicion. */
  cellsV: new Float64Array(0),
  cellCount: 0,
  validCellCount: 0,
  cellMinV: NaN,
  cellMaxV: NaN,
  /** Counted from 1; 0 where unknown. */
  lowestCell: 0,
  highestCell: 0,
  probesC: new Float64Array(0),
  probeCount: 0,
  validProbeCount: 0,
  temperatureMinC: NaN,
  temperatureMaxC: NaN,
  /** Mean of the probes, held between temperature rows. */
  temperatureC: NaN,
  ambientC: NaN,
  bmsSoc: NaN,
  /** Change of the BMS's SOC since it last reported. */
  bmsSocChange: NaN,
  speedKph: NaN,
  /** Now, or since the previous sample. */
  isMoving: false,
  distanceKm: 0,
  /** Odometer distance across a gap. */
  unseenKm: 0,
  insulationKohm: NaN,
  specificGravity: NaN,
  operatingState: null as OperatingState | null,
  /** Time at rest so far, parked gaps included. */
  restS: 0,
});

/** A reading while it is being made. No other phase sees it so. */
export type Draft = ReturnType<typeof readingState>;
export type Reading = ReadOnly<Draft>;
