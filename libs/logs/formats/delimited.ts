import { parse } from 'csv-parse/sync';
import type { Bytes } from './bytes.js';
import { readLines } from './lines.js';
import type { Row, Table } from './table.js';

export const SEPARATORS = { ',': 'commas', ';': 'semicolons', '\t': 'tabs', '|': 'bars', ' ': 'spaces' } as const;
export type Separator = keyof typeof SEPARATORS;

/** A quoted note may hold line breaks; a quote that stays open longer than this is a stray one. */
const MOST_LINES_IN_A_ROW = 10;

/** Null while a quote is still open. */
function split(text: string, separator: Separator): string[] | null {
  if (!text.includes('"')) return separator === ' ' ? text.trim().split(/ +/) : text.split(separator);
  try {
    return (
      parse(text, {
        delimiter: separator,
        record_delimiter: '\0',
        relax_quotes: true,
        ltrim: separator !== ' ' && separator !== '\t',
      })[0] ?? []
    );
  } catch {
    return null;
  }
}

/** Lines are split one by one, so that a stray quote costs its own line and not the rest of the file. */
export function delimitedTable(bytes: Bytes, encoding: string, separator: Separator): Table {
  async function* rows(onProgress?: (share: number) => void): AsyncIterable<Row[]> {
    let waiting: { line: number; text: string }[] = [];
    let previousCellCount = 0,
      unterminatedLine = 0;
    const drain = (isFinal: boolean): Row[] => {
      const done: Row[] = [];
      let at = 0;
      while (at < waiting.length) {
        const { line } = waiting[at];
        let { text } = waiting[at];
        let cells = split(text, separator),
          used = 1;
        while (!cells && used < MOST_LINES_IN_A_ROW && at + used < waiting.length) {
          text += `\n${waiting[at + used++].text}`;
          cells = split(text, separator);
        }
        if (!cells && !isFinal && used < MOST_LINES_IN_A_ROW) break;
        // A number that was cut short would still read as a number.
        const isCut = cells && line === unterminatedLine && cells.length < previousCellCount;
        done.push(
          cells && !isCut
            ? { line, cells }
            : {
                line,
                cells: [],
                problem: cells ? 'the file ends in the middle of this row' : 'a quote is never closed',
              },
        );
        previousCellCount = cells?.length ?? previousCellCount;
        at += cells ? used : 1;
      }
      waiting = waiting.slice(at);
      return done;
    };
    for await (const { firstLine, texts, isUnterminated } of readLines(bytes, encoding, onProgress)) {
      texts.forEach((text, index) => text && waiting.push({ line: firstLine + index, text }));
      if (isUnterminated) unterminatedLine = firstLine;
      yield drain(false);
    }
    yield drain(true);
  }
  return { format: `text in ${encoding}, separated by ${SEPARATORS[separator]}`, hasTypedNumbers: false, rows };
}
