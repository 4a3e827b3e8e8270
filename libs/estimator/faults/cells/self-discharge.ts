import { driftDetector } from './drift-detector.js';
import { cellName, percent } from '../wording.js';

/** A short that drains a cell within three weeks makes noticeable heat. */
const CRITICAL_PER_DAY = 0.05;

/** A leak that may be smaller than this could be the cell's own electronics, or a step between two sightings. */
const PLAIN_PER_DAY = 0.004;

/** A soft internal short. */
export const selfDischarge = driftDetector('CELL_SELF_DISCHARGE', 'leak', ({ size, sigma }, { pack }, cell) => {
  const isPlain = size - 2 * sigma > PLAIN_PER_DAY;
  return {
    severity: size - 2 * sigma > CRITICAL_PER_DAY ? 'CRITICAL' : isPlain ? 'WARNING' : 'INFO',
    value: size,
    expected: 0,
    unit: 'SOC/day',
    observation: `${cellName(pack, cell, 'The lowest cell')} ${isPlain ? 'loses' : 'seems to lose'} about ${percent(size, 1)} of its charge a day more than the others`,
    action: isPlain
      ? 'Take the vehicle out of service and have the module inspected.'
      : 'That is slight or still doubtful: keep the vehicle in use and watch it. This alert escalates if it grows.',
  };
});
