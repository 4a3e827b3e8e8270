import type { Row, Rows } from './formats/table.js';
import { cleanName, type Header } from './header.js';

/** So many rows of one width are the tool's doing, and no accident. */
const USUAL_ROW_COUNT = 3;

/** A tool may add fields that its header lacks. A stray separator does the same to one row, and shifts its readings. */
function withWidthsChecked(rows: Row[], header: Header, usualWidths: Set<number>): Row[] {
  const width = header.cells.length;
  const long = rows.filter(
    ({ cells }) => cells.length > width && cells.slice(width).some((cell) => cell.trim() !== ''),
  );
  if (long.length === 0) return rows;
  // Unquoted decimal commas make every row long, and leave no point in any.
  const mayBeDecimals = ({ cells }: Row): boolean =>
    header.table.format.endsWith('commas') && !cells.some((cell) => /^\s*-?\d+\.\d+\s*$/.test(cell));
  const counts = new Map<number, number>();
  for (const { cells } of long.filter((row) => !mayBeDecimals(row)))
    counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  for (const [length, count] of counts)
    if (count >= Math.max(USUAL_ROW_COUNT, 0.2 * rows.length) || header.tool) usualWidths.add(length);
  for (const row of long)
    if (!usualWidths.has(row.cells.length)) row.problem = `it has ${row.cells.length} fields, and the header ${width}`;
  return rows;
}

/** The rows under the header, without blank ones, comments and repeats of the header. */
export function dataRows(header: Header): Rows {
  const isData = ({ line, cells, problem }: Row): boolean => {
    if (line <= header.line) return false;
    if (problem !== undefined || /^\d/.test(cells[0] ?? '')) return true;
    if (header.cells.every((name, index) => cleanName(cells[index] ?? '') === name)) return false;
    return cells.some((cell) => cell.trim() !== '') && !/^#(?![A-Z])/.test(cells[0]);
  };
  const usualWidths = new Set<number>();
  return async function* (onProgress) {
    for await (const rows of header.table.rows(onProgress))
      yield withWidthsChecked(rows.filter(isData), header, usualWidths);
  };
}
