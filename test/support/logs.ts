import { telemetryRows } from '#telemetry/csv-writer.js';
import { describeLog } from '#logs/description.js';
import { Log } from '#logs/log.js';
import { sortedFrames } from '#logs/sorted-frames.js';

/** The log as standard CSV rows, and all that the reader says of it. */
export async function readLog(files, options, opening) {
  const log = await Log.open(files, options, opening);
  try {
    let rows = '';
    for await (const frame of sortedFrames(log)) rows += telemetryRows(frame, frame);
    return { rows, badRows: log.badRows, told: describeLog(log).join('\n'), mapping: log.layout.mapping };
  } finally {
    await log.close();
  }
}

const rounded = (value, decimals) => Number(value.toFixed(decimals));

/** Ten minutes at 72 km/h in a pack of four cells, whose voltage follows its current. */
export const TRIP = Array.from({ length: 60 }, (_, at) => {
  const currentA = -10 - ((at * 7) % 11) * 5;
  const cellVoltagesV = [0, 1, 2, 3].map((cell) => rounded(3.9 + cell / 500 + currentA / 1000, 3));
  return {
    timeMs: Date.UTC(2025, 2, 4, 13, 5, 10 * at),
    currentA,
    voltageV: rounded(
      cellVoltagesV.reduce((total, volts) => total + volts),
      3,
    ),
    cellVoltagesV,
    temperaturesC: [20 + 5 * Math.floor(at / 30)],
    bmsSoc: rounded(0.8 - at / 1000, 3),
    speedKph: 72,
    odometerKm: rounded(1000 + at / 5, 1),
  };
});
export const TRIP_SPEC = { chemistry: 'NMC', capacityAh: 100, cellsInSeries: 4 };

export const iso = ({ timeMs }, laterMs = 0) => new Date(timeMs + laterMs).toISOString();

/** `columns` gives each title its value, or a function of the sample and its index. */
export const tableOf = (columns, samples = TRIP, separator = ',') =>
  [
    Object.keys(columns),
    ...samples.map((sample, at) =>
      Object.values(columns).map((value) => (typeof value === 'function' ? value(sample, at) : value)),
    ),
  ]
    .map((row) => `${row.join(separator)}\n`)
    .join('');

export const field =
  (name, scale = 1) =>
  (sample) =>
    rounded(sample[name] * scale, 10);
export const cells = (titleOf, scale = 1) =>
  Object.fromEntries(
    [0, 1, 2, 3].map((at) => [titleOf(at + 1), ({ cellVoltagesV }) => rounded(cellVoltagesV[at] * scale, 3)]),
  );
export const celsius = ({ temperaturesC }) => temperaturesC[0];
export const ELECTRICAL = {
  Time: (sample) => iso(sample),
  'Current (A)': field('currentA'),
  'Voltage (V)': field('voltageV'),
};

/** What the standard file with these of the trip's fields holds. */
export const only = (...names) =>
  TRIP.map((sample) => Object.fromEntries(['timeMs', ...names].map((name) => [name, sample[name]])));
