import { driftDetector } from './drift-detector.js';
import { cellName, percent } from '../wording.js';

/** A short that drains a cell within three weeks makes noticeable heat. */
const CRITICAL_PER_DAY = 0.05;

/** A soft internal short. */
export const selfDischarge = driftDetector('CELL_SELF_DISCHARGE', 'leak', ({ size }, { pack }, cell) => ({
  severity: size > CRITICAL_PER_DAY ? 'CRITICAL' : 'WARNING',
  value: size,
  expected: 0,
  unit: 'SOC/day',
  observation: `${cellName(pack, cell, 'The lowest cell')} loses about ${percent(size, 1)} of its charge a day more than the others`,
  action: 'Take the vehicle out of service and have the module inspected.',
}));
