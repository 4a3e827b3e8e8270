import { isNearMisread } from '../../clean/cell-screen.js';
import { detector, type Sees } from '../detector.js';
import { cellName, percent } from '../wording.js';

type Seen = Sees<'pack' | 'reading' | 'suspects' | 'electrical' | 'cells' | 'alerts'>;

/** Cells of one batch differ by 5 to 10 %, and a bus bar in the sense path adds as much again. */
const SMALLEST_RISE = 0.25;
/** A cell that has always stood out must stand out further. */
const SMALLEST_EXCESS_FROM_START = 0.3;
const CLEARS_UNDER = 0.15;
const SIGMAS = 3;
const EVALUATIONS_TO_RAISE = 2;
const EVALUATIONS_TO_CLEAR = 50;
const BASELINE_SHARE = 0.01;
const BASELINE_EVALUATIONS = 4;
/** Near empty, a cell that is only a little lower in charge already has far more resistance. */
const LOWEST_TELLING_SOC = 0.2;

function report({ pack, alerts }: Seen, cell: number, excess: number, sinceMs: number): void {
  alerts.raise({
    kind: 'CELL_HIGH_RESISTANCE',
    subject: String(cell),
    severity: 'WARNING',
    cell,
    value: 1 + excess,
    expected: 1,
    unit: '× typical',
    sinceMs,
    observation: `${cellName(pack, cell)} has about ${percent(excess)} more resistance than the others`,
    action: 'Have its terminals and bus bars checked, and avoid fast charging until then.',
  });
}

export const highResistance = detector({
  start: (saved) => ({
    usualExcess: saved.float32s(),
    evaluations: saved.number(0),
    /** Evaluations in a row above the bar (positive) or back under it (negative), for the cells that have any. */
    runs: saved.table((run) => ({ count: run.number(), sinceMs: run.number() })),
  }),
  observe(state, scene: Seen) {
    const { cells, reading, alerts, electrical } = scene;
    if (!cells.isNew.resistance || electrical.soc < LOWEST_TELLING_SOC) return;
    const { loneExcess: excess, sigma } = cells.resistance;
    if (state.usualExcess.length !== excess.length)
      Object.assign(state, { usualExcess: new Float32Array(excess.length), evaluations: 0 });
    const share = Math.max(BASELINE_SHARE, 1 / ++state.evaluations);
    const hasRuns = Object.keys(state.runs).length > 0;
    for (let index = 0; index < excess.length; index++) {
      const cell = index + 1;
      const lone = excess[index];
      const rise = lone - Math.max(0, state.usualExcess[index]);
      const isHigh =
        lone > SMALLEST_EXCESS_FROM_START + SIGMAS * sigma[index] ||
        (rise > Math.max(SMALLEST_RISE, (SIGMAS + 1) * sigma[index]) && state.evaluations > BASELINE_EVALUATIONS);
      // The baseline must not follow a fault that is building up.
      if (rise < CLEARS_UNDER || state.evaluations <= BASELINE_EVALUATIONS)
        state.usualExcess[index] += share * (lone - state.usualExcess[index]);
      if (!isHigh && !(hasRuns && cell in state.runs)) continue;
      // A cell is judged against its neighbours, so all three must be read well.
      if (isNearMisread(scene.suspects, index)) continue;
      const run = (state.runs[cell] ??= { count: 0, sinceMs: reading.timeMs });
      run.count = isHigh ? Math.max(run.count, 0) + 1 : lone < CLEARS_UNDER ? Math.min(run.count, 0) - 1 : 0;
      if (run.count === 1 && !alerts.active('CELL_HIGH_RESISTANCE', String(cell))) run.sinceMs = reading.timeMs;
      if (run.count >= EVALUATIONS_TO_RAISE && !alerts.active('CELL_BROKEN', String(cell)))
        report(scene, cell, excess[index], run.sinceMs);
      if (run.count <= -EVALUATIONS_TO_CLEAR) {
        alerts.clear('CELL_HIGH_RESISTANCE', String(cell));
        Reflect.deleteProperty(state.runs, cell);
      }
    }
  },
});
