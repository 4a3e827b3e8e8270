import type { CellFindings } from '../cells/cells.js';
import type { Cleaned } from '../clean/clean.js';
import type { Health } from '../learn/learn.js';
import type { Feedback } from '../phase/feedback.js';
import type { Pack } from '../spec/pack.js';
import type { Reading } from '../clean/reading.js';
import type { Electrical } from '../track/track.js';
import type { AlertBook } from './alert-book.js';
import type { Verdict } from './verdict.js';

/** Everything known at the latest sample. */
export interface Scene {
  pack: Pack;
  cleaned: Cleaned;
  reading: Reading;
  electrical: Electrical;
  health: Health;
  /** Equivalent full cycles before this sample. */
  cycles: number;
  use: Feedback['use'];
  cells: CellFindings;
  verdict: Verdict;
  alerts: AlertBook;
}

/** Watches for one fault. Its state is plain data. */
export interface Detector<State = unknown> {
  start(): State;
  observe(state: State, scene: Scene): void;
}
