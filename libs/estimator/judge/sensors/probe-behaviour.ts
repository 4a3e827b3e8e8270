import type { Reading } from '../../clean/reading.js';
import { DAY_MS } from '../../math/units.js';
import { detector, type Sees } from '../detector.js';

type Seen = Sees<'reading' | 'alerts'>;

/** A probe is stuck if it stays put while the pack's mean travels this far. */
const STUCK_TRAVEL_K = 10;
/** No part of a pack cools this fast. */
const JUMP_K = 15;
const JUMP_WITHIN_S = 60;
const JUMPS_FOR_FAULT = 3;

function report(
  { alerts }: Seen,
  subject: string,
  value: number,
  expected: number,
  sinceMs: number,
  observation: string,
): void {
  alerts.raise({
    kind: 'SENSOR_FAULT',
    subject,
    severity: 'WARNING',
    value,
    expected,
    unit: '°C',
    sinceMs,
    observation,
    action: 'Have the probe and its wiring checked.',
  });
}

/** Without the hottest and the coldest, so that one wild probe does not make the others look stuck. */
function trimmedMeanC({ probesC, probeCount }: Reading): number {
  let totalC = 0,
    count = 0,
    lowC = Infinity,
    highC = -Infinity;
  for (let probe = 0; probe < probeCount; probe++) {
    const celsius = probesC[probe];
    if (Number.isNaN(celsius)) continue;
    totalC += celsius;
    count++;
    if (celsius < lowC) lowC = celsius;
    if (celsius > highC) highC = celsius;
  }
  return count < 3 ? NaN : (totalC - lowC - highC) / (count - 2);
}

export const probeBehaviour = detector({
  start: (saved) => ({
    previousC: saved.float32s(),
    meanAtChangeC: saved.float32s(),
    stuckProbe: saved.number(0),
    jumps: saved.number(0),
    firstJumpMs: saved.number(),
    lastJumpMs: saved.number(),
  }),
  observe(state, scene: Seen) {
    const {
      alerts,
      reading: { probesC, probeCount, timeMs, elapsedS },
    } = scene;
    if (probeCount === 0) return;
    const meanC = trimmedMeanC(scene.reading);
    if (state.previousC.length < probeCount)
      Object.assign(state, {
        previousC: new Float32Array(probeCount).fill(NaN),
        meanAtChangeC: new Float32Array(probeCount),
      });
    const { previousC, meanAtChangeC } = state;
    for (let probe = 0; probe < probeCount; probe++) {
      const celsius = Math.fround(probesC[probe]);
      if (celsius === previousC[probe]) {
        if (state.stuckProbe > 0 || !(Math.abs(meanC - meanAtChangeC[probe]) > STUCK_TRAVEL_K)) continue;
        state.stuckProbe = probe + 1;
        report(
          scene,
          'stuck-probe',
          celsius,
          meanC,
          timeMs,
          `Temperature probe ${probe + 1} stays at ${celsius.toFixed(1)} °C while the others have moved by over ${STUCK_TRAVEL_K} °C`,
        );
        continue;
      }
      if (Number.isNaN(celsius)) continue;
      if (previousC[probe] - celsius > JUMP_K && elapsedS <= JUMP_WITHIN_S && state.lastJumpMs !== timeMs) {
        if (state.jumps++ === 0) state.firstJumpMs = timeMs;
        state.lastJumpMs = timeMs;
        if (state.jumps === JUMPS_FOR_FAULT)
          report(
            scene,
            'jumping-probe',
            celsius,
            previousC[probe],
            state.firstJumpMs,
            `Temperature probe ${probe + 1} jumps by ${(previousC[probe] - celsius).toFixed(0)} °C from one sample to the next`,
          );
      }
      if (state.stuckProbe === probe + 1) {
        state.stuckProbe = 0;
        alerts.clear('SENSOR_FAULT', 'stuck-probe');
      }
      previousC[probe] = celsius;
      meanAtChangeC[probe] = meanC;
    }
    if (state.jumps > 0 && timeMs - state.lastJumpMs > DAY_MS) {
      state.jumps = 0;
      alerts.clear('SENSOR_FAULT', 'jumping-probe');
    }
  },
});
