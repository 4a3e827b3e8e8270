import { driftDetector } from './drift-detector.js';
import { cellName, percent } from '../wording.js';

export const lowCapacity = driftDetector('CELL_LOW_CAPACITY', 'capacity', ({ size }, { pack }, cell) => ({
  severity: 'WARNING',
  value: 1 - size,
  expected: 1,
  unit: '× typical',
  observation: `${cellName(pack, cell, 'The lowest cell')} holds about ${percent(size)} less charge than the others`,
  action: 'It limits the range and ages faster: plan to have the module replaced.',
}));
