import { isConfirmed } from '../../clean/cell-screen.js';
import { DAY_MS } from '../../math/units.js';
import type { AlertKind } from '../alert.js';
import { detector, type Sees } from '../detector.js';

type Seen = Sees<'reading' | 'suspects' | 'alerts'>;

const DIAGNOSES: AlertKind[] = ['CELL_IMBALANCE', 'CELL_LOW_CAPACITY', 'CELL_HIGH_RESISTANCE', 'CELL_SELF_DISCHARGE'];

/** Once a cell is known to be misread, what was said of it or its neighbours in the day before is taken back. */
export const misreadCell = detector({
  start: (saved) => ({ answeredMs: saved.number(-Infinity) }),
  observe(state, { suspects, alerts, reading }: Seen) {
    for (const suspect of suspects) {
      if (suspect.sinceMs <= state.answeredMs || !isConfirmed(suspect)) continue;
      for (const episode of alerts.allActive()) {
        const isNear = episode.cell !== null && Math.abs(episode.cell - 1 - suspect.index) <= 1;
        if (isNear && DIAGNOSES.includes(episode.kind) && episode.raisedAtMs > suspect.sinceMs - DAY_MS)
          alerts.end(episode);
      }
    }
    if (suspects.length > 0 && suspects.every(isConfirmed)) state.answeredMs = reading.timeMs;
  },
});
