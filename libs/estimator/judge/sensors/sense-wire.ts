import { isConfirmed, type Suspect } from '../../clean/cell-screen.js';
import { detector, type Sees } from '../detector.js';
import { cellName } from '../wording.js';

type Seen = Sees<'pack' | 'reading' | 'suspects' | 'alerts'>;

function describe({ pack }: Seen, suspect: Suspect, others: number): { observation: string; action: string } {
  const name = cellName(pack, suspect.index + 1);
  const size = `${Math.abs(1000 * suspect.sizeV * pack.cellsPerReading).toFixed(0)} mV`;
  if (suspect.cause === 'stuck') {
    return {
      observation: `${name}${others > 0 ? ` and ${others} more` : ''} keeps the same reading while the other cells move`,
      action: 'It is not being watched: have its measuring board checked.',
    };
  }
  const observation =
    suspect.cause === 'pair'
      ? `${name} and its neighbour jump ${size} in opposite directions`
      : `${name} jumps by ${size} and back, with no change of load`;
  return {
    observation,
    action: 'This is the measurement, not the cell: have the sense wire and its connector checked.',
  };
}

/** Reports the readings that the cell screen has confirmed as a wire's or a channel's doing. */
export const senseWire = detector({
  start: (saved) => ({ stuck: saved.flag(), loose: saved.flag() }),
  observe(reported, scene: Seen) {
    const { suspects } = scene;
    if (suspects.length === 0 && !reported.stuck && !reported.loose) return;
    for (const problem of ['stuck', 'loose'] as const) {
      const found = suspects.filter(
        (suspect) => isConfirmed(suspect) && (suspect.cause === 'stuck') === (problem === 'stuck'),
      );
      const subject = `${problem}-cell-reading`;
      if (found.length > 0 === reported[problem]) continue;
      reported[problem] = found.length > 0;
      if (found.length === 0) {
        scene.alerts.clear('SENSOR_FAULT', subject);
        continue;
      }
      const [first] = found;
      const [value, expected] = problem === 'stuck' ? [first.sizeV, scene.reading.cellV] : [Math.abs(first.sizeV), 0];
      const { cellsPerReading } = scene.pack;
      scene.alerts.raise({
        kind: 'SENSOR_FAULT',
        subject,
        severity: 'WARNING',
        cell: first.index + 1,
        value: value * cellsPerReading,
        expected: (expected || 0) * cellsPerReading,
        unit: 'V',
        sinceMs: first.sinceMs,
        ...describe(scene, first, found.length - 1),
      });
    }
  },
});
