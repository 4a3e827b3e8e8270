import { InputError } from '../input/input-error.js';
import { regress } from '../math/least-squares.js';
import type { CurrentCalibration } from '../spec/spec.js';

/** Gain and offset of a current sensor against a reference meter, for charge and discharge apart. */
export function fitCurrentCalibration(pairs: readonly { measuredA: number; referenceA: number }[]): CurrentCalibration {
  const [[chargeGain, chargeOffsetA], [dischargeGain, dischargeOffsetA]] = [1, -1].map((sign) => {
    const side = pairs.filter(({ measuredA }) => Math.sign(measuredA) === sign);
    if (new Set(side.map(({ measuredA }) => measuredA)).size < 2) {
      throw new InputError(
        `calibration: it takes pairs at two different ${sign > 0 ? 'charge (positive)' : 'discharge (negative)'} currents at least`,
      );
    }
    return regress(
      side.map(({ measuredA }) => [measuredA, 1]),
      side.map(({ referenceA }) => referenceA),
    );
  });
  return { chargeGain, chargeOffsetA, dischargeGain, dischargeOffsetA };
}
