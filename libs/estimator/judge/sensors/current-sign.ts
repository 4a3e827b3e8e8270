import { detector, type Sees } from '../detector.js';

type Seen = Sees<'reading' | 'verdict' | 'alerts'>;

const REVERSED_CURRENT = 'current-sign';

const SMALLEST_STEP_C = 0.05;
const STEPS_REMEMBERED = 100;
const STEPS_TO_JUDGE = 20;
/** Voltage steps with the current. This much correlation the other way round is no accident. */
const REVERSED_CORRELATION = -0.5;

export const currentSign = detector({
  start: (saved) => ({
    previousV: saved.number(),
    previousC: saved.number(),
    steps: saved.number(0),
    product: saved.number(0),
    currentEnergy: saved.number(0),
    voltageEnergy: saved.number(0),
    sinceMs: saved.number(),
  }),
  observe(state, { reading, alerts, verdict }: Seen) {
    if (Number.isNaN(reading.cellV) || !reading.hasFreshCurrent) return;
    const stepV = reading.cellV - state.previousV;
    const stepC = reading.cRate - state.previousC;
    state.previousV = reading.cellV;
    state.previousC = reading.cRate;
    if (reading.afterGap || !(Math.abs(stepC) >= SMALLEST_STEP_C)) return;
    const share = 1 / Math.min(++state.steps, STEPS_REMEMBERED);
    state.product += share * (stepV * stepC - state.product);
    state.currentEnergy += share * (stepC ** 2 - state.currentEnergy);
    state.voltageEnergy += share * (stepV ** 2 - state.voltageEnergy);
    const correlation = state.product / Math.sqrt(state.currentEnergy * state.voltageEnergy);
    if (!(correlation < 0) || Number.isNaN(state.sinceMs)) state.sinceMs = reading.timeMs;
    if (correlation > 0.2 && verdict.hasReversedCurrent) {
      verdict.hasReversedCurrent = false;
      alerts.clear('SENSOR_FAULT', REVERSED_CURRENT);
    }
    if (state.steps < STEPS_TO_JUDGE || !(correlation < REVERSED_CORRELATION)) return;
    verdict.hasReversedCurrent = true;
    alerts.raise({
      kind: 'SENSOR_FAULT',
      subject: REVERSED_CURRENT,
      severity: 'WARNING',
      value: correlation,
      expected: 1,
      unit: 'correlation',
      sinceMs: state.sinceMs,
      observation:
        'The voltage falls when the current rises, so the current has the wrong sign and estimates are withheld',
      action: 'Send current as positive when charging, or set both gains of currentCalibration to -1.',
    });
  },
});
