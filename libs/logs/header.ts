import { InputError } from '#estimator/input-error.js';
import { guessColumn, statedGuess, type Guess } from './columns/column-names.js';
import type { ReadOptions } from './options.js';
import { firstRows, type Row, type Table } from './formats/table.js';
import { isAnyUnit } from './columns/units.js';

export interface Column {
  index: number;
  name: string;
  guess: Guess | null;
}

export interface Header {
  table: Table;
  /** The last line of the header; data follows it. */
  line: number;
  /** As written, to know the header when it repeats. */
  cells: string[];
  columns: Column[];
}

const SEARCHED_ROWS = 200;
const SEARCHED_CELLS = 50_000;
const LONGEST_NAME = 200;

export const cleanName = (cell: string): string =>
  cell
    .replace(/[\ufeff\u200b]/g, '')
    .replace(/^#+/, '')
    .replace(/\s+/g, ' ')
    .trim();

function isUnitsRow({ cells }: Row): boolean {
  const filled = cells.map((cell) => cell.trim().replace(/^[([]|[)\]]$/g, '')).filter(Boolean);
  return filled.every((cell) => !/^[-+]?[\d.,]+$/.test(cell)) && 2 * filled.filter(isAnyUnit).length > filled.length;
}

function headerAt(table: Table, row: Row, next: Row | undefined, options: ReadOptions): Header {
  const units = next && isUnitsRow(next) ? next : undefined;
  const columns = row.cells.map((cell, index): Column => {
    const unit = units?.cells[index]?.trim().replace(/^[([]|[)\]]$/g, '') ?? '';
    const bare = cleanName(cell);
    const name = isAnyUnit(unit) ? `${bare} [${unit}]` : bare;
    const key = [name, bare, `#${index + 1}`].find(
      (candidate) => options.columns && Object.hasOwn(options.columns, candidate),
    );
    if (key !== undefined && options.columns) return { index, name, guess: statedGuess(key, options.columns[key]) };
    return { index, name, guess: /\p{L}/u.test(name) && name.length <= LONGEST_NAME ? guessColumn(name) : null };
  });
  return { table, line: (units ?? row).line, cells: row.cells.map(cleanName), columns };
}

function scoreOf({ columns }: Header): number {
  const guesses = columns.flatMap(({ guess }) => guess ?? []);
  const hasBoth = guesses.some(({ target }) => target === 'time') && guesses.some(({ target }) => target !== 'time');
  return hasBoth ? guesses.reduce((total, { certainty }) => total + (certainty === 'doubtful' ? 0.1 : 1), 0) : 0;
}

/** The first row that names a time and a reading, in each table that has one; best first. */
export async function findHeaders(tables: Table[], options: ReadOptions): Promise<Header[]> {
  const found: Header[] = [];
  let widest: string[] = [];
  for (const table of tables) {
    const rows = await firstRows(table, SEARCHED_ROWS, SEARCHED_CELLS);
    const worded = rows.flatMap((row, at) =>
      2 * row.cells.filter((cell) => /\p{L}{2}|^\s*\p{L}/u.test(cell)).length >= row.cells.filter(Boolean).length
        ? [headerAt(table, row, rows[at + 1], options)]
        : [],
    );
    for (const { cells } of worded) if (cells.length > widest.length) widest = cells;
    const best = worded.reduce<Header | null>(
      (leader, header) => (scoreOf(header) > (leader ? scoreOf(leader) : 0) ? header : leader),
      null,
    );
    if (best) found.push(best);
  }
  if (found.length > 0) return found.sort((a, b) => scoreOf(b) - scoreOf(a));
  const seen =
    widest.length > 0
      ? ` The columns seen are ${widest
          .slice(0, 12)
          .map((name) => JSON.stringify(name.slice(0, 40)))
          .join(', ')}.`
      : '';
  throw new InputError(
    `No header names both a time and a reading in the first ${SEARCHED_ROWS} rows.${seen} Name them with --map, as in --map "Uhr=time" --map "Akku=voltage_v".`,
  );
}
