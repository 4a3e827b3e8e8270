import type { CellOffsets } from '../cells/cell-offsets.js';
import type { CellResistance } from '../cells/cell-resistance.js';
import type { CellDiagnosis } from '../cells/diagnosis.js';
import type { Pack } from '../spec/pack.js';
import type { CellScreen } from '../clean/cell-screen.js';
import type { Doubts } from '../clean/doubts.js';
import type { HeatDoubt } from '../clean/heat-doubt.js';
import type { Reading } from '../clean/reading.js';
import type { Sample } from '../input/sample.js';
import type { KalmanFilter } from '../track/kalman.js';
import type { SocEstimate } from '../learn/soc/method.js';
import type { CapacityTracker } from '../learn/capacity/capacity.js';
import type { HabitTally } from '../account/habits.js';
import type { AlertBook } from './alert-book.js';

/** Everything known at the latest sample. */
export interface Scene {
  pack: Pack;
  /** As it arrived, less what is doubted, for the detectors that cleaning must not blind. */
  sample: Sample;
  reading: Reading;
  screen: CellScreen;
  doubts: Doubts;
  heat: HeatDoubt;
  filter: KalmanFilter;
  /** The default filter's SOC, whichever method reports. NaN while it cannot be trusted. */
  estimate: SocEstimate;
  /** The same without the BMS's word. */
  ownEstimate: SocEstimate;
  capacity: CapacityTracker;
  habits: HabitTally;
  resistance: CellResistance;
  offsets: CellOffsets;
  diagnosis: CellDiagnosis;
  alerts: AlertBook;
}

/** Watches for one fault. Its state is plain data. */
export interface Detector<State = unknown> {
  start(): State;
  observe(state: State, scene: Scene): void;
}
