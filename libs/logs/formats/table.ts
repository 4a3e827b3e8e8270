/** One line of a log, split but not yet understood. */
export interface Row {
  line: number;
  cells: string[];
  /** Why the line could not be split. */
  problem?: string;
}

/** Rows in batches. They can be read more than once. */
export type Rows = (onProgress?: (share: number) => void) => AsyncIterable<Row[]>;

/** A log as rows of text. */
export interface Table {
  format: string;
  sheet?: string;
  /** Whether numbers come typed, so that the decimal mark is known. */
  hasTypedNumbers: boolean;
  rows: Rows;
}

export async function firstRows(table: Table, mostRows: number, mostCells: number): Promise<Row[]> {
  const rows: Row[] = [];
  let cells = 0;
  for await (const batch of table.rows()) {
    for (const row of batch) {
      rows.push(row);
      cells += row.cells.length;
      if (rows.length >= mostRows || cells >= mostCells) return rows;
    }
  }
  return rows;
}
