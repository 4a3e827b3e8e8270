import type { SizeFields } from '#estimator/spec/size.js';
import type { Row, Rows } from './formats/table.js';
import type { Header } from './header.js';
import type { Column } from './columns/column-names.js';
import { isBlank, type DecimalMark } from './numbers.js';
import type { ReadOptions } from './options.js';

/** What is known beside the log itself. */
export interface Circumstances {
  spec?: Partial<SizeFields>;
  /** Times that count from the start will not do. */
  needsDates?: boolean;
}

/** What the steps that work out a log's layout share. */
export interface Survey extends Circumstances {
  fileName: string;
  header: Header;
  /** The first data rows. */
  head: Row[];
  /** All data rows, for what the first ones leave open. */
  all: Rows;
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
