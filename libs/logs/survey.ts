import type { Column, Header } from './header.js';
import { isBlank, type DecimalMark } from './numbers.js';
import type { ReadOptions } from './options.js';
import type { Row } from './formats/table.js';

/** What the steps that work out a log's layout share. */
export interface Survey {
  header: Header;
  /** The first data rows. */
  head: Row[];
  /** All data rows, for what the first ones leave open. */
  all(): AsyncIterable<Row[]>;
  decimal: DecimalMark;
  /** What was stated, to which each step adds what it settled. */
  options: ReadOptions;
  notices: string[];
}

export const cellsOf = (rows: Row[], { index }: Column): { line: number; text: string }[] =>
  rows
    .map(({ line, cells }) => ({ line, text: cells[index] ?? '' }))
    .filter(({ text }) => (!/^\d/.test(text) ? !isBlank(text) : true));

export const quoted = (columns: Column[]): string => columns.map(({ name }) => `"${name}"`).join(' and ');
