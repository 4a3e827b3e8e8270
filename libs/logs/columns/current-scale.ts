import { quantile } from '#estimator/math/statistics.js';
import { HOUR_MS } from '#estimator/math/units.js';
import type { Survey } from '../survey.js';
import type { Channel } from './channel.js';
import { areWhole, numbersOf, readingsOf } from './evidence.js';
import { unitQuestion } from './rivals.js';
import { unitNamed } from '#telemetry/units.js';

const UNITS = ['A', '0.1A', '0.01A', 'mA'].map((name) => unitNamed('current', name));
const LONGEST_STEP_MS = 120_000;
const SMALLEST_SOC_SPAN = 0.03;
/** Whole numbers beyond these are more likely a raw field than amperes. */
const HIGHEST = { amps: 1500, cRate: 8 };

/** The charge that moves the BMS's SOC by one, in the current's own unit. NaN where the SOC barely moves. */
function countedCapacity(timesMs: number[], currents: number[], socs: number[]): number {
  const byDirection = [0, 1].map(() => ({ charge: 0, span: 0 }));
  let last = -1;
  currents.forEach((current, at) => {
    if (Number.isNaN(current) || !(socs[at] > 0)) return;
    const stepMs = timesMs[at] - timesMs[last];
    if (stepMs > 0 && stepMs <= LONGEST_STEP_MS) {
      const sums = byDirection[Number(current + currents[last] > 0)];
      sums.charge += ((current + currents[last]) * stepMs) / 2 / HOUR_MS;
      sums.span += socs[at] - socs[last];
    }
    last = at;
  });
  const [{ charge, span }] = byDirection.sort((a, b) => Math.abs(b.span) - Math.abs(a.span));
  return Math.abs(span) >= SMALLEST_SOC_SPAN ? Math.abs(charge / span) : NaN;
}

/** For a current whose name has no unit: by the charge that it moves, or else by its size. */
export function settleCurrentScale(survey: Survey, timesMs: number[], channels: Channel[]): void {
  const [current, soc] = ['currentA', 'bmsSoc'].map((name) => channels.find(({ target }) => target === name));
  if (!current || current.column.guess?.unit) return;
  const values = numbersOf(survey, current.column);
  const peak = quantile(values.filter(Boolean).map(Math.abs), 0.99);
  const capacityAh = survey.spec?.capacityAh ?? NaN;
  const isRaw = areWhole(values);
  const counted = soc && isRaw ? countedCapacity(timesMs, values, readingsOf(survey, soc)) : NaN;
  let unit = UNITS.find(({ scale }) => Math.abs(Math.log10((counted * scale) / capacityAh)) < 0.3);
  const leeway = isRaw ? 1 : 5;
  if (!unit && (peak > leeway * HIGHEST.amps || peak > leeway * HIGHEST.cRate * capacityAh)) {
    const isMilli = channels.some(({ target, unit: own }) => target === 'voltageV' && own.name === 'mV');
    if (!isMilli)
      throw unitQuestion(
        current.column,
        Math.round(peak),
        'current_a',
        ['0.1A', 'mA', 'A'],
        'in tenths or thousandths of an ampere',
      );
    unit = unitNamed('current', 'mA');
  }
  for (const channel of [current, current.minus ?? current]) channel.unit = unit ?? channel.unit;
}
