// What a column's values say, whatever its name.
import { median, quantile, sum } from '#estimator/math/statistics.js';
import type { Row } from '../formats/table.js';
import type { Column } from './column-names.js';
import { numberIn, parseNumber } from '../numbers.js';
import type { Survey } from '../survey.js';
import type { Channel } from './channel.js';
import type { Quantity, Unit } from '#telemetry/units.js';

/** The error code of a 16-bit field, as it is and as volts. */
const NO_READING = [65_535, 65.535, 66.535];
const FEWEST_STEPS = 20;
/** Two columns of one reading differ by less than this share of it. They are often read a moment apart. */
const AGREEMENT: Partial<Record<Quantity, number>> = { voltage: 0.015, current: 0.15, speed: 0.15, distance: 0.01 };
const AGREEMENT_K = 1.1;

/** By the first of the rows, so that it goes when they go. */
const known = new WeakMap<Row, Map<number, number[]>>();

/** One for each of the first rows, as written; NaN where there is none. */
export function numbersOf({ head, decimal }: Survey, { index }: Column): number[] {
  const columns = known.get(head[0]) ?? new Map<number, number[]>();
  const numbers =
    columns.get(index) ??
    head.map(({ cells }) => {
      const value = numberIn(cells[index] ?? '', decimal) ?? NaN;
      return NO_READING.includes(value) ? NaN : value;
    });
  known.set(head[0], columns.set(index, numbers));
  return numbers;
}

export const readingsOf = (survey: Survey, { column, unit }: { column: Column; unit: Unit }): number[] =>
  numbersOf(survey, column).map((value) => value * unit.scale + unit.offset);

export function typicalSize(values: number[]): number {
  const sizes = new Float64Array(values);
  for (let at = 0; at < sizes.length; at++) sizes[at] = Math.abs(sizes[at]) || NaN;
  return median(sizes);
}

/** Raw fields of a bus are whole numbers, in tenths or hundredths of their unit. */
export const areWhole = (values: number[]): boolean => values.every((value) => !(value % 1));
export const distinctCount = (values: number[]): number => new Set(values).size;

/** Those that hold no number but zero or an error code, in the whole log. */
export async function deadColumns(survey: Survey, columns: Column[]): Promise<Set<Column>> {
  const dead = new Set(columns.filter((column) => !numbersOf(survey, column).some(Boolean)));
  const isReading = (value = NaN): boolean => Boolean(value) && !NO_READING.includes(value);
  if (dead.size > 0)
    for await (const rows of survey.all()) {
      for (const column of dead)
        if (rows.some(({ cells }) => isReading(parseNumber(cells[column.index] ?? '', survey.decimal))))
          dead.delete(column);
      if (dead.size === 0) break;
    }
  return dead;
}

export function agree(one: number[], other: number[], quantity: Quantity): boolean {
  const isClose = (sign: number): boolean => {
    const gaps = one.map((value, at) => (value || other[at] ? Math.abs(value - sign * other[at]) : NaN));
    const size = quantile(one.filter(Boolean).map(Math.abs), 0.75);
    return quantile(gaps, 0.75) <= (quantity === 'temperature' ? AGREEMENT_K : (AGREEMENT[quantity] ?? 0.03) * size);
  };
  return isClose(1) || (quantity === 'current' && isClose(-1));
}

/** How closely the changes of one follow those of the other, from 0 to 1. NaN where too little changes. */
export function coupling(one: number[], other: number[]): number {
  const rows = one.flatMap((value, at) => (Number.isNaN(value + other[at]) ? [] : [[value, other[at]]]));
  const steps = rows.slice(1).map((row, before) => row.map((value, side) => value - rows[before][side]));
  const moved = steps.filter(([a, b]) => a !== 0 && b !== 0);
  if (moved.length < FEWEST_STEPS) return NaN;
  // Large steps count for more, but no glitch may count for all.
  const capped = [0, 1].map((side) =>
    quantile(
      moved.map((step) => Math.abs(step[side])),
      0.9,
    ),
  );
  const [a, b] = [0, 1].map((side) => moved.map((step) => Math.max(-capped[side], Math.min(capped[side], step[side]))));
  const product = (x: number[], y: number[]): number => sum(x.map((value, at) => value * y[at]));
  return Math.abs(product(a, b)) / Math.sqrt(product(a, a) * product(b, b));
}

/** Above this, a voltage moves with a current as only a battery's does. */
export const CLEAR_COUPLING = 0.35;

export function leaveOut(survey: Survey, [first, ...more]: Pick<Channel, 'column'>[], reason: string): void {
  const last = more.at(-1);
  survey.notices.push(`"${first.column.name}"${last ? ` … "${last.column.name}" are` : ' is'} left out: ${reason}.`);
}
