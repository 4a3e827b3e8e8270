import { mean, sum } from '../math/statistics.js';
import type { PackSpec } from '../spec/spec.js';
import { HOUR_MS } from '../math/units.js';
import { isDrive, type Row } from './rows.js';
import type { Trace } from './trace.js';
import type { Trial } from './trials.js';

const ONE_IN = 4;
const STRETCH_SOC = 0.05;
const MOST_TRIALS = 6;

/** The steps of a gap, over whose first half a tester moved charge that only its counter shows. */
const GAP_STEPS = [0, ...new Array<number>(20).fill(1), ...new Array<number>(19).fill(0)];

function trialOf({ points }: Trace, scoredSocs: number[], { capacityAh, cellsInSeries }: PackSpec): Trial {
  const trial: Trial = { samples: [], socs: [], soh: NaN };
  let timeMs = 0;
  // Entered with no history, and under load: a moment's pause in a drive would be taken for a rest.
  const from = Math.floor(points.length / 5);
  const usualC = mean(points.map(({ cRate }) => Math.abs(cRate)));
  const entry = Math.max(
    from,
    points.findIndex(({ cRate }, at) => at >= from && Math.abs(cRate) >= usualC),
  );
  for (let at = entry; at < points.length; at++) {
    const { elapsedS, cRate, cellV, temperatureC, skippedCharge } = points[at];
    const unlogged = skippedCharge !== 0 && elapsedS > 0 ? GAP_STEPS : [];
    const stepMs = Math.max(1, (1000 * elapsedS) / (unlogged.length + 1));
    for (const share of unlogged) {
      const currentA = (share * skippedCharge * capacityAh * HOUR_MS) / (sum(unlogged) * stepMs);
      trial.samples.push({ timeMs: (timeMs += stepMs), currentA });
      trial.socs.push(NaN);
    }
    trial.samples.push({
      timeMs: (timeMs += stepMs),
      currentA: cRate * capacityAh,
      voltageV: cellV * cellsInSeries,
      temperaturesC: [temperatureC],
    });
    trial.socs.push(scoredSocs[at]);
  }
  return trial;
}

/**
 * Stretches of the drives, or without any of the other logs, and other ones in each. A whole log is often the only one
 * at its temperature, and would test an extrapolation that the final model never makes.
 */
export function heldOutOf(
  traces: Trace[],
  capacityRatio: number,
  spec: PackSpec,
): { isHeld: (row: Row) => boolean; trials: Trial[] } {
  const candidates = traces.some(isDrive) ? traces.filter(isDrive) : traces;
  const held = candidates.filter((_, at) => at % Math.ceil(candidates.length / MOST_TRIALS) === 0);
  const isHeldAt = (trace: Trace, soc: number): boolean =>
    held.includes(trace) && (Math.floor(soc / STRETCH_SOC) + held.indexOf(trace)) % ONE_IN === 2;
  return {
    isHeld: (row) => isHeldAt(traces[row.trace], row.soc),
    trials: held.map((trace) => {
      const socs = trace.points.map(({ charge }) => trace.startSoc + charge / capacityRatio);
      // The way back up may have been rescaled to close the cycle, so that it no longer agrees with its current.
      const end =
        trace.start === 'full' ? socs.reduce((lowest, soc, at) => (soc < socs[lowest] ? at : lowest), 0) : Infinity;
      return trialOf(
        trace,
        socs.map((soc, at) => (at <= end && isHeldAt(trace, soc) ? soc : NaN)),
        spec,
      );
    }),
  };
}
