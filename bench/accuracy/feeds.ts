import type { Sample } from '#estimator/input/sample.js';

/** The first row, and then each that comes at least `intervalS` after the one kept before it. */
export function thinned<Row extends Sample>(samples: readonly Row[], intervalS: number): Row[] {
  let keptMs = -Infinity;
  return samples.filter(({ timeMs }) => {
    if (timeMs - keptMs < 1000 * intervalS) return false;
    keptMs = timeMs;
    return true;
  });
}

export const dashboardOnly = (samples: readonly Sample[]): Sample[] =>
  samples.map(({ timeMs, bmsSoc, odometerKm }) => ({ timeMs, bmsSoc, odometerKm }));

export const withoutVoltage = (samples: readonly Sample[]): Sample[] =>
  samples.map((sample) => ({ ...sample, voltageV: null, cellVoltagesV: undefined, cellMinV: null, cellMaxV: null }));

export const withoutBms = (samples: readonly Sample[]): Sample[] =>
  samples.map((sample) => ({ ...sample, bmsSoc: null }));
