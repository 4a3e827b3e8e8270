import { isDrive, type Row } from './rows.js';
import type { Trace } from './trace.js';

function extent(values: number[]): [number, number] {
  return values.reduce<[number, number]>(
    ([low, high], value) => [Math.min(low, value), Math.max(high, value)],
    [Infinity, -Infinity],
  );
}

/** What the logs did not cover, in sentences. */
export function coverageGaps(traces: Trace[], rows: Row[], hasCapacity: boolean): string[] {
  const [lowSoc, highSoc] = extent(rows.map(({ soc }) => soc));
  const [coldC, hotC] = extent(rows.map(({ temperatureC }) => temperatureC));
  const [, highestC] = extent(rows.map(({ ratesC }) => ratesC[0]));
  const gaps = [
    !hasCapacity && 'No log runs from full to empty, so the rated capacity is assumed.',
    lowSoc > 0.05 && `Nothing under ${(100 * lowSoc).toFixed(0)} % SOC: the stock curve fills in.`,
    highSoc < 0.95 && `Nothing over ${(100 * highSoc).toFixed(0)} % SOC: the stock curve fills in.`,
    coldC > -10 && `Nothing under ${coldC.toFixed(0)} °C: resistance there is extrapolated.`,
    hotC < 40 && `Nothing over ${hotC.toFixed(0)} °C: resistance there is extrapolated.`,
    !rows.some(({ hysteresis, soc }) => hysteresis > 0.8 && soc < 0.8) &&
      'No long charge: hysteresis and the voltage under charge are uncertain.',
    highestC < 0.3 && 'No charge above 0.3C: resistance under charge is taken from discharge.',
    !traces.some(isDrive) &&
      'No load that changes within seconds: the response to one rests on pulses or steps alone, and the stated error is widened for it.',
    ...traces.map(({ name, hasTemperature }) => !hasTemperature && `${name} has no temperature: 25 °C is assumed.`),
  ];
  return gaps.filter((gap) => gap !== false);
}
