import { isPresent } from '../../readings/plausibility.js';
import type { Scene } from '../detector.js';
import { TEN_MINUTES, thresholdDetector } from '../threshold.js';

/** One per cent is usual. */
const TOLERATED_SHARE = 0.03;

function cellsTotalV({ pack, reading, sample }: Scene): number {
  if (!isPresent(sample.voltageV) || reading.validCellCount * pack.cellsPerReading !== pack.spec.cellsInSeries)
    return NaN;
  return reading.cellMeanV * pack.spec.cellsInSeries;
}

export const cellSum = thresholdDetector({
  kind: 'SENSOR_FAULT',
  subject: 'cell-sum',
  excess: (scene) => Math.abs(scene.reading.packV / cellsTotalV(scene) - 1) - TOLERATED_SHARE,
  severity: 'WARNING',
  hysteresis: 0.01,
  raiseAfter: { samples: 10, seconds: 240 },
  clearAfter: TEN_MINUTES,
  describe: (scene) => ({
    value: scene.reading.packV,
    expected: cellsTotalV(scene),
    unit: 'V',
    observation: `The pack voltage reads ${scene.reading.packV.toFixed(1)} V, but the cells add up to ${cellsTotalV(scene).toFixed(1)} V`,
    action: 'Have the pack voltage sensor and the connections between modules checked.',
  }),
});
