import { ESTIMATE_FIELDS } from '#estimator/report/estimates.js';
import { OPERATING_STATES } from '#estimator/clean/reading.js';
import { isoTime } from '#estimator/math/units.js';
import { cellColumn, probeColumn, SCALAR_COLUMNS } from './columns.js';
import { widthOf, type Frame, type Shape } from './frame.js';

const numberField = (value: number | undefined): string =>
  value === undefined || Number.isNaN(value) ? '' : String(value);
const numbered = (count: number, name: (index: number) => string): string[] =>
  Array.from({ length: count }, (_, index) => name(index + 1));

/** Quoted, and with an apostrophe before anything that a spreadsheet would run as a formula. */
export const textField = (text: string): string =>
  `"${(/^[\s]*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text).replaceAll('"', '""')}"`;

export const telemetryHeader = ({ cellCount, probeCount }: Omit<Shape, 'scalarCount'>): string =>
  `${['time', ...Object.values(SCALAR_COLUMNS), ...numbered(cellCount, cellColumn), ...numbered(probeCount, probeColumn)].join(',')}\n`;

/** Rows padded to the header's number of cells and probes. */
export function telemetryRows(frame: Frame, header: Omit<Shape, 'scalarCount'>): string {
  const width = widthOf(frame);
  const padding = (count: number): string => ','.repeat(Math.max(0, count));
  const fields = (from: number, count: number): string =>
    Array.from(frame.values.subarray(from, from + count), (value) => `,${numberField(value)}`).join('');
  const cellsEnd = frame.scalarCount + frame.cellCount;
  return Array.from(
    frame.timesMs,
    (timeMs, row) =>
      `${isoTime(timeMs)}${fields(row * width, cellsEnd)}${padding(header.cellCount - frame.cellCount)}${fields(row * width + cellsEnd, frame.probeCount)}${padding(header.probeCount - frame.probeCount)}\n`,
  ).join('');
}

const snakeCase = (name: string): string => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
const STATE_COLUMN = ESTIMATE_FIELDS.indexOf('operatingState');
/** Estimates first: they are what a reader came for. */
const FIRST_ESTIMATE = ESTIMATE_FIELDS.indexOf('soc');
const ESTIMATE_ORDER = ESTIMATE_FIELDS.map((_, index) => (index + FIRST_ESTIMATE) % ESTIMATE_FIELDS.length);

export type TimeColumn = 'time' | 'time_s';

export const estimatesHeader = (timeColumn: TimeColumn): string =>
  `${[timeColumn, ...ESTIMATE_ORDER.map((column) => snakeCase(ESTIMATE_FIELDS[column]))].join(',')}\n`;

export function estimateRows(frame: Frame, timeColumn: TimeColumn): string {
  return Array.from(frame.timesMs, (timeMs, row) => {
    const values = frame.values.subarray(row * frame.scalarCount, (row + 1) * frame.scalarCount);
    const fields = ESTIMATE_ORDER.map((column) =>
      column === STATE_COLUMN ? (OPERATING_STATES[values[column]] ?? '') : numberField(values[column]),
    );
    return `${timeColumn === 'time' ? isoTime(timeMs) : timeMs / 1000},${fields.join(',')}\n`;
  }).join('');
}
