import type { ReadOnly } from '../phase/read-only.js';
import { UNSAVED, type Layout } from '../phase/saved.js';

export const OPERATING_STATES = ['REST', 'CHARGE', 'REGENERATION', 'DISCHARGE', 'CRANKING'] as const;
export type OperatingState = (typeof OPERATING_STATES)[number];
export const anOperatingState: Layout<OperatingState> = (saved) => saved.choice(OPERATING_STATES);

/** Under this C-rate a pack counts as resting. */
export const REST_C = 0.01;

/**
 * One sample after cleaning; NaN is "no reading". Cell voltages are per single cell, also where a reading
 * spans a block. One object is reused from sample to sample.
 */
export const readingState = (saved = UNSAVED) => ({
  timeMs: saved.number(),
  /** Since the previous sample; 0 on the first. */
  elapsedS: saved.number(0),
  /** The source has been silent for longer than it usually is. True on the first. */
  afterPause: saved.flag(true),
  /** Nothing is known of the current since the previous sample. True on the first. */
  afterGap: saved.flag(true),
  /** The current changes too much between two samples for them to show the charge. */
  isSparse: saved.flag(),
  /** Neither of those two. */
  isCounted: saved.flag(),
  /** Held from earlier samples where the source sends only what changed. */
  currentA: saved.number(),
  hasFreshCurrent: saved.flag(),
  /** Current over rated capacity; 0 where the current is unknown. */
  cRate: saved.number(0),
  previousCRate: saved.number(0),
  /** Charge since the previous sample, over rated capacity; 0 across a gap, and inferred where sparse. */
  chargeMoved: saved.number(0),
  /** The same from the two currents alone. Where they are sparse, it is right only in the long run. */
  sampledCharge: saved.number(0),
  /** Variance of `chargeMoved`, from not seeing the current between samples. */
  chargeVariance: saved.number(0),
  /** The size of the current's recent steps from sample to sample. */
  roughnessC: saved.number(0),
  packV: saved.number(),
  /** The average cell. */
  cellV: saved.number(),
  /** The plain mean of the valid cell readings. */
  cellMeanV: saved.number(),
  /** The cells' sum over the pack voltage sensor's reading, as learned. */
  cellOverPack: saved.number(1),
  /** NaN where a reading is missing, implausible or under suspicion. */
  cellsV: saved.float64s(),
  cellCount: saved.number(0),
  validCellCount: saved.number(0),
  cellMinV: saved.number(),
  cellMaxV: saved.number(),
  /** Counted from 1; 0 where unknown. */
  lowestCell: saved.number(0),
  highestCell: saved.number(0),
  probesC: saved.float64s(),
  probeCount: saved.number(0),
  validProbeCount: saved.number(0),
  temperatureMinC: saved.number(),
  temperatureMaxC: saved.number(),
  /** Mean of the probes, held between temperature rows. */
  temperatureC: saved.number(),
  ambientC: saved.number(),
  bmsSoc: saved.number(),
  /** Change of the BMS's SOC since it last reported. */
  bmsSocChange: saved.number(),
  speedKph: saved.number(),
  /** Now, or since the previous sample. */
  isMoving: saved.flag(),
  distanceKm: saved.number(0),
  /** Odometer distance across a gap. */
  unseenKm: saved.number(0),
  insulationKohm: saved.number(),
  specificGravity: saved.number(),
  operatingState: saved.optional(anOperatingState),
  /** Time at rest so far, parked gaps included. */
  restS: saved.number(0),
});

/** A reading while it is being made. No other phase sees it so. */
export type Draft = ReturnType<typeof readingState>;
export type Reading = ReadOnly<Draft>;
