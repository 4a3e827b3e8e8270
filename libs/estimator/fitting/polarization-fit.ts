import type { PolarizationParameters } from '../model/cell-model.js';
import type { Circuit } from '../model/circuit.js';
import { clamp } from '../math/interpolate.js';
import { dot, regress } from '../math/least-squares.js';
import { rootMeanSquare } from '../math/statistics.js';
import { advancePolarization } from '../learn/soc/polarization.js';
import type { Trace } from './trace.js';

const RISES_SOC = [0.002, 0.005, 0.0125, 0.03, 0.08];
const UNIT_TERMS = [
  { alphaV: 1, betaV: 0, gammaV: 0 },
  { alphaV: 0, betaV: 1, gammaV: 0 },
  { alphaV: 0, betaV: 0, gammaV: 1 },
];

/** R = ΔV/ΔI across the steps of the current, by least squares through the origin. */
export function stepResistance(steps: readonly { stepV: number; stepCurrent: number }[]): number {
  return Math.max(
    0,
    regress(
      steps.map(({ stepCurrent }) => [stepCurrent]),
      steps.map(({ stepV }) => stepV),
    )[0],
  );
}

/** The polarization model has no temperature, so it is fitted to the logs nearest to room temperature. */
export function fitPolarization(
  traces: Trace[],
  circuit: Circuit,
  capacityRatio: number,
): PolarizationParameters | undefined {
  const distanceK = ({ points }: Trace): number => Math.abs(points[points.length >> 1].temperatureC - 25);
  const nearestK = Math.min(...traces.map(distanceK));
  const mild = traces.filter((trace) => distanceK(trace) <= nearestK + 8);
  const steps = mild
    .flatMap(({ points }) =>
      points.slice(1).map((point, before) => ({
        stepV: point.cellV - points[before].cellV,
        stepCurrent: point.cRate - points[before].cRate,
        elapsedS: point.elapsedS,
      })),
    )
    .filter(({ stepCurrent, elapsedS }) => Math.abs(stepCurrent) > 0.2 && elapsedS <= 60);
  if (steps.length === 0) return undefined;
  const resistanceOhmAh = stepResistance(steps);

  const candidates = RISES_SOC.map((riseSoc) => {
    const rows: number[][] = [];
    const targetsV: number[] = [];
    for (const { points, startSoc } of mild) {
      // The polarization is linear in α, β and γ, so each one's term is the response with it alone at 1.
      const responses = UNIT_TERMS.map((unit) => ({
        parameters: { ...unit, resistanceOhmAh, riseSoc },
        state: { volts: 0, direction: 0, socSinceReversal: 0 },
      }));
      const stride = Math.ceil(points.length / 2000);
      points.forEach(({ cRate, charge, cellV }, at) => {
        for (const { state, parameters } of responses)
          advancePolarization(state, parameters, cRate, (charge - points[Math.max(0, at - 1)].charge) / capacityRatio);
        const soc = startSoc + charge / capacityRatio;
        if (at % stride !== 0 || soc < 0.15 || soc > 0.97) return;
        rows.push(responses.map(({ state }) => state.volts));
        targetsV.push(cellV - circuit.ocvV(soc) - resistanceOhmAh * cRate);
      });
    }
    const found = rows.length > 0 ? regress(rows, targetsV).map((volts) => clamp(volts, -1, 1)) : [0, 0, 0];
    const [alphaV, betaV, gammaV] = found;
    return {
      errorV: rootMeanSquare(rows.map((row, index) => dot(row, found) - targetsV[index])),
      parameters: { resistanceOhmAh, riseSoc, alphaV, betaV, gammaV },
    };
  });
  return candidates.reduce((best, candidate) => (candidate.errorV < best.errorV ? candidate : best)).parameters;
}
