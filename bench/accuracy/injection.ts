import type { AlertKind } from '#estimator/judge/alert.js';
import { median } from '#estimator/math/statistics.js';
import type { Sample } from '#estimator/input/sample.js';
import { DAY_MS } from '#estimator/math/units.js';
import { ELECTROCHEMISTRY } from '#simulator/electrochemistry.js';
import { effectOf, type FaultName, type SimulatedSample } from '#simulator/faults.js';
import type { Random } from '#simulator/random.js';

export const EXPECTED_KIND = {
  'high-resistance': 'CELL_HIGH_RESISTANCE',
  'low-capacity': 'CELL_LOW_CAPACITY',
  'self-discharge': 'CELL_SELF_DISCHARGE',
  'loose-wire': 'SENSOR_FAULT',
  'jumping-reading': 'SENSOR_FAULT',
  'stuck-reading': 'SENSOR_FAULT',
  'dead-probe': 'SENSOR_FAULT',
} satisfies Partial<Record<FaultName, AlertKind>>;
export type InjectedFault = keyof typeof EXPECTED_KIND;

/** One cell's resistance, from the steps of the log's own current. */
export function cellResistanceOhm(samples: Sample[]): number {
  // The pack voltage, unlike the cells, is read together with the current.
  const cellV = (sample: Sample): number => (sample.voltageV ?? NaN) / (sample.cellVoltagesV?.length ?? NaN);
  return median(
    samples.slice(1).flatMap((sample, before) => {
      const stepA = (sample.currentA ?? NaN) - (samples[before].currentA ?? NaN);
      return Math.abs(stepA) > 20 && sample.timeMs - samples[before].timeMs < 40_000
        ? [(cellV(sample) - cellV(samples[before])) / stepA]
        : [];
    }),
  );
}

/** Adds a fault to one cell of a real log. Charge turns into voltage by the simulator's curve, not the estimator's. */
export function* withFault(
  samples: Sample[],
  name: InjectedFault,
  index: number,
  fromMs: number,
  resistanceOhm: number,
  random: Random,
): Generator<Sample> {
  const { potentialV } = ELECTROCHEMISTRY.NMC;
  let first: SimulatedSample | undefined;
  for (const original of samples) {
    if (original.timeMs < fromMs) {
      yield original;
      continue;
    }
    const sample = {
      ...original,
      cellVoltagesV: Array.from(original.cellVoltagesV ?? [], Number),
      temperaturesC: Array.from(original.temperaturesC ?? [], Number),
    } as SimulatedSample;
    const soc = 0.04 + 0.92 * (sample.bmsSoc ?? NaN);
    const lostSoc =
      name === 'low-capacity'
        ? (0.96 - soc) / 9
        : name === 'self-discharge'
          ? (0.01 * (sample.timeMs - fromMs)) / DAY_MS
          : 0;
    const shiftV =
      name === 'high-resistance' ? 0.5 * resistanceOhm * sample.currentA : potentialV(soc - lostSoc) - potentialV(soc);
    sample.cellVoltagesV[index] = Math.round(1000 * (sample.cellVoltagesV[index] + (shiftV || 0))) / 1000;
    // Some probes are blank throughout, and the last is always fitted.
    effectOf(name).distort?.(sample, name === 'dead-probe' ? sample.temperaturesC.length - 1 : index, {
      first: (first ??= structuredClone(sample)),
      random,
    });
    yield sample;
  }
}
