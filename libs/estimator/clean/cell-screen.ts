import { median } from '../math/statistics.js';
import type { ReadOnly } from '../phase/read-only.js';
import type { Pack } from '../spec/pack.js';
import { HOUR_MS } from '../math/units.js';
import type { Draft, Reading } from './reading.js';
import { UNSAVED, type Saved } from '../phase/saved.js';

/** A lone cell's step beyond this, plus what the load explains, is not chemistry. */
const JUMP_V = 0.05;
/** Two neighbours share a sense wire; equal and opposite steps betray it at a smaller size. */
const PAIR_JUMP_V = 0.03;
/** A step that holds for this many samples is believed. */
const SAMPLES_TO_BELIEVE = 6;
const FLICKERS_FOR_FAULT = 3;
const QUIET_TO_TRUST_MS = 24 * HOUR_MS;
/** A reading that stays put while the other cells travel this far is stuck. */
const STUCK_TRAVEL_V = 0.03;
/** Counted in seconds, at most 15 a sample: some BMSs refresh a cell only every twenty seconds. */
const STUCK_S = 180;
/** However long all stood still, a cell has this much time left to follow the others. */
const LATEST_S = 40;

const CAUSES = ['step', 'pair', 'flicker', 'stuck'] as const;

const suspectState = (saved: Saved) => ({
  /** Counted from 0. */
  index: saved.number(),
  cause: saved.choice(CAUSES),
  sinceMs: saved.number(),
  lastOddMs: saved.number(),
  /** Distance from the other cells before the trouble began. */
  usualOffsetV: saved.number(),
  sizeV: saved.number(),
  away: saved.flag(),
  awaySamples: saved.number(),
  excursions: saved.number(),
});
export type Suspect = ReturnType<typeof suspectState>;

export const screenState = (saved = UNSAVED) => ({
  previousV: saved.float64s(),
  /** The pack's level when each cell's reading last changed, and the time since. */
  levelAtChangeV: saved.float32s(),
  unchangedS: saved.float32s(),
  levelV: saved.number(),
  suspects: saved.list(suspectState),
});
export type ScreenState = ReturnType<typeof screenState>;

export const isConfirmed = ({ cause, excursions, awaySamples }: Suspect): boolean =>
  cause === 'pair' ? excursions > 1 || awaySamples >= 3 : cause !== 'step';

/** Whether this cell, counted from 0, or a neighbour is known to be misread. */
export const isNearMisread = (suspects: ReadOnly<Suspect[]>, index: number): boolean =>
  suspects.some((suspect) => isConfirmed(suspect) && Math.abs(suspect.index - index) <= 1);

/** Withholds cell readings that a loose wire or a frozen channel explains better than the cell does. */
export class CellScreen {
  /** How many of the latest sample's readings were withheld. */
  maskedCount = 0;

  constructor(
    private readonly pack: Pack,
    private readonly state: ScreenState,
  ) {}

  /** `meanV` is that of the reading's cells. */
  screen(reading: Draft, meanV: number): void {
    const { state } = this;
    const { cellsV, cellCount } = reading;
    this.maskedCount = 0;
    if (cellCount < 3) return;
    if (state.previousV.length < cellCount) {
      state.previousV = new Float64Array(cellCount).fill(NaN);
      state.levelAtChangeV = new Float32Array(cellCount);
      state.unchangedS = new Float32Array(cellCount);
    }
    // In a short string one bad reading moves the mean too much.
    const levelV = cellCount < 32 ? median(cellsV.subarray(0, cellCount)) : meanV;
    if (Number.isNaN(levelV)) return;
    const commonStepV = levelV - state.levelV;
    const loadStepV = Math.max(
      Math.abs(commonStepV),
      this.pack.chemistry.resistancesOhmAh[0] * Math.abs(reading.cRate - reading.previousCRate),
    );
    if (this.passOver(reading, levelV, PAIR_JUMP_V + loadStepV)) this.examine(reading, levelV, loadStepV);
    state.previousV.set(cellCount === cellsV.length ? cellsV : cellsV.subarray(0, cellCount));
    state.levelV = levelV;
    if (state.suspects.length > 0)
      state.suspects = state.suspects.filter((suspect) => this.follow(suspect, reading, levelV));
  }

  /** Counts how long each reading has stood still. Returns whether any cell is worth a closer look. */
  private passOver({ cellsV, cellCount, elapsedS }: Reading, levelV: number, oddStepV: number): boolean {
    const { previousV, levelAtChangeV, unchangedS } = this.state;
    const stepS = Math.min(15, elapsedS);
    const commonStepV = levelV - this.state.levelV;
    let isOdd = false;
    for (let cell = 0; cell < cellCount; cell++) {
      const stepV = cellsV[cell] - previousV[cell];
      if (Math.abs(stepV - commonStepV) > oddStepV) isOdd = true;
      if (stepV !== 0) {
        unchangedS[cell] = 0;
        levelAtChangeV[cell] = levelV;
        continue;
      }
      const beforeS = unchangedS[cell];
      if (beforeS + stepS <= STUCK_S - LATEST_S) unchangedS[cell] = beforeS + stepS;
      else if (Math.abs(levelV - levelAtChangeV[cell]) > STUCK_TRAVEL_V) {
        unchangedS[cell] = beforeS + stepS;
        isOdd = true;
      } else if (beforeS < STUCK_S - LATEST_S) unchangedS[cell] = STUCK_S - LATEST_S;
    }
    return isOdd;
  }

  private examine(reading: Reading, levelV: number, loadStepV: number): void {
    const { previousV, levelAtChangeV, unchangedS } = this.state;
    const { cellsV, cellCount } = reading;
    const commonStepV = levelV - this.state.levelV;
    for (let cell = 0; cell < cellCount; cell++) {
      if (Math.abs(cellsV[cell] - previousV[cell] - commonStepV) > PAIR_JUMP_V + loadStepV)
        this.examineStep(reading, cell, commonStepV, loadStepV);
    }
    for (let cell = 0; cell < cellCount; cell++) {
      if (unchangedS[cell] > STUCK_S && Math.abs(levelV - levelAtChangeV[cell]) > STUCK_TRAVEL_V)
        this.suspect(cell, 'stuck', reading, cellsV[cell]);
    }
  }

  private examineStep(reading: Reading, cell: number, commonStepV: number, loadStepV: number): void {
    const stepOf = (index: number): number =>
      index < 0 || index >= reading.cellCount
        ? 0
        : reading.cellsV[index] - this.state.previousV[index] - commonStepV || 0;
    const stepV = stepOf(cell);
    // Modules are read at different instants, so under a changing load they step as a whole.
    const isQuiet = (index: number): boolean => Math.abs(stepOf(index)) < 0.3 * Math.abs(stepV);
    if (Math.abs(stepV + stepOf(cell + 1)) < 0.2 * Math.abs(stepV) && isQuiet(cell - 1) && isQuiet(cell + 2)) {
      this.suspect(cell, 'pair', reading, stepV);
      this.suspect(cell + 1, 'pair', reading, -stepV);
    } else if (Math.abs(stepV) > JUMP_V + 4 * loadStepV && isQuiet(cell - 1) && isQuiet(cell + 1)) {
      this.suspect(cell, 'step', reading, stepV);
    }
  }

  private suspect(index: number, cause: Suspect['cause'], { timeMs }: Reading, sizeV: number): void {
    const { state } = this;
    const known = state.suspects.find((suspect) => suspect.index === index);
    if (known) {
      if (known.cause === 'step' && cause !== 'step') known.cause = cause;
      return;
    }
    const usualOffsetV = state.previousV[index] - state.levelV;
    state.suspects.push({
      index,
      cause,
      sinceMs: timeMs,
      lastOddMs: timeMs,
      usualOffsetV,
      sizeV,
      away: false,
      awaySamples: 0,
      excursions: 0,
    });
  }

  private mask(reading: Draft, index: number): void {
    reading.cellsV[index] = NaN;
    this.maskedCount++;
  }

  /** Masks the reading where due. Returns whether the cell stays under suspicion. */
  private follow(suspect: Suspect, reading: Draft, levelV: number): boolean {
    const { index } = suspect;
    if (index >= reading.cellCount || Number.isNaN(reading.cellsV[index])) return true;
    if (suspect.cause === 'stuck') {
      if (this.state.unchangedS[index] === 0) return false;
      this.mask(reading, index);
      return true;
    }
    const away =
      Math.abs(reading.cellsV[index] - levelV - suspect.usualOffsetV) >
      Math.min(0.5 * Math.abs(suspect.sizeV), 2 * JUMP_V);
    if (away && !suspect.away) suspect.excursions++;
    suspect.away = away;
    suspect.awaySamples = away ? suspect.awaySamples + 1 : 0;
    if (away) suspect.lastOddMs = reading.timeMs;
    if (suspect.cause === 'step' && suspect.excursions >= FLICKERS_FOR_FAULT) suspect.cause = 'flicker';
    if (suspect.cause === 'step' && suspect.awaySamples > SAMPLES_TO_BELIEVE) return false;
    if (away || isConfirmed(suspect)) this.mask(reading, index);
    return reading.timeMs - suspect.lastOddMs < (isConfirmed(suspect) ? QUIET_TO_TRUST_MS : HOUR_MS);
  }
}
