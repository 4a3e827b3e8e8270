import { driftDetector } from './drift-detector.js';
import { cellName, percent } from '../wording.js';

/** Cells of one batch differ by a few per cent. */
const PLAIN_LOSS = 0.055;

export const lowCapacity = driftDetector('CELL_LOW_CAPACITY', 'capacity', ({ size, sigma }, { pack }, cell) => {
  const isPlain = size - sigma > PLAIN_LOSS;
  return {
    severity: isPlain ? 'WARNING' : 'INFO',
    value: 1 - size,
    expected: 1,
    unit: '× typical',
    observation: `${cellName(pack, cell, 'The lowest cell')} ${isPlain ? 'holds' : 'seems to hold'} about ${percent(size)} less charge than the others`,
    action: isPlain
      ? 'It limits the range and ages faster: plan to have the module replaced.'
      : 'That is slight or still doubtful: watch it. This alert escalates if it grows.',
  };
});
