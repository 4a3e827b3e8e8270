import { streakState, persists } from '../debounce.js';
import { detector, type Sees } from '../detector.js';
import { TEN_MINUTES } from '../threshold.js';

type Seen = Sees<'reading' | 'cellsTotalV' | 'verdict' | 'alerts'>;

/** One per cent is usual. Beyond that, the two differ by this much more than they used to, or by this much in all. */
const TOLERATED_CHANGE = 0.013;
const TOLERATED_SHARE = { packHigher: 0.018, cellsHigher: 0.014 };
/** Under a heavier or changing load, cells and pack are not read alike. */
const QUIET_C = 0.35;
const USUAL_AFTER_SAMPLES = 200;
const USUAL_MEMORY_SAMPLES = 5000;
const PATIENCE = { samples: 10, seconds: 240 };
const CELL_SUM = 'cell-sum';

export const cellSum = detector({
  start: (saved) => ({
    usualShare: saved.number(0),
    count: saved.number(0),
    apart: streakState(saved),
    agreeing: streakState(saved),
  }),
  observe(state, scene: Seen) {
    const { reading, alerts, verdict } = scene;
    const totalV = scene.cellsTotalV;
    if (Number.isNaN(totalV) || Math.max(Math.abs(reading.cRate), Math.abs(reading.previousCRate)) > QUIET_C) return;
    const share = reading.packV / totalV - 1;
    const isUsualKnown = state.count >= USUAL_AFTER_SAMPLES && Math.abs(share) > Math.abs(state.usualShare);
    const excess = Math.max(
      share - TOLERATED_SHARE.packHigher,
      -share - TOLERATED_SHARE.cellsHigher,
      isUsualKnown ? Math.abs(share - state.usualShare) - TOLERATED_CHANGE : -1,
    );
    if (excess < 0)
      state.usualShare += (share - state.usualShare) / (state.count = Math.min(state.count + 1, USUAL_MEMORY_SAMPLES));
    const isKnown = !Number.isNaN(verdict.cellsExcessV);
    if (persists(state.agreeing, excess < -0.003, reading, TEN_MINUTES) && isKnown) {
      verdict.cellsExcessV = NaN;
      alerts.clear('SENSOR_FAULT', CELL_SUM);
    }
    if (!persists(state.apart, excess > 0, reading, PATIENCE) || isKnown) return;
    alerts.raise({
      kind: 'SENSOR_FAULT',
      subject: CELL_SUM,
      severity: 'WARNING',
      value: reading.packV,
      expected: totalV,
      unit: 'V',
      sinceMs: state.apart.sinceMs,
      observation: `The pack voltage reads ${reading.packV.toFixed(1)} V, but the cells add up to ${totalV.toFixed(1)} V`,
      action:
        'Have the decoding of the cell voltages, the pack voltage sensor and the connections between modules checked.',
    });
    verdict.cellsExcessV = totalV - reading.packV;
  },
});
