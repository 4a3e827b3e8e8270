import { createWriteStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import iconv from 'iconv-lite';
import { InputError, parseInput } from '#estimator/input-error.js';
import type { Sample } from '#estimator/sample.js';
import { clockProblem } from '#telemetry/time.js';
import { openBytes, type Bytes } from './formats/bytes.js';
import { readChannel } from './columns/channels.js';
import { delimitedTable, SEPARATORS, type Separator } from './formats/delimited.js';
import { findHeaders, type Header } from './header.js';
import { jsonLinesTable } from './formats/json-lines.js';
import { dataRows, workOutLayout, type Layout } from './layout.js';
import { detectEncoding } from './formats/lines.js';
import { readOptionsSchema, type ReadOptions } from './options.js';
import type { Row } from './formats/table.js';
import { MAX_SHEET_BYTES, XlsxArchive } from './formats/xlsx-archive.js';
import { xlsxTables } from './formats/xlsx.js';

export interface LogSample extends Sample {
  line: number;
  /** The tester's charge counter, for `fit` alone. */
  chargeAh?: number;
}

const MOST_LISTED_BAD_ROWS = 100;
/** Beyond this, seconds from the start are something else. */
const LONGEST_ELAPSED_MS = 1e12;

async function unzipTo(bytes: Bytes, path: string): Promise<string> {
  async function* bounded(): AsyncIterable<Buffer> {
    let size = 0;
    for await (const piece of bytes.stream()) {
      if ((size += piece.length) > MAX_SHEET_BYTES)
        throw new InputError(`The spreadsheet is larger than the limit of ${MAX_SHEET_BYTES >> 20} MiB.`);
      yield piece;
    }
  }
  await pipeline(bounded(), createWriteStream(path));
  return path;
}

async function textHeader(bytes: Bytes, options: ReadOptions): Promise<Header> {
  if (bytes.head.subarray(0, 4).toString('hex') === 'd0cf11e0')
    throw new InputError('This is an old XLS workbook, or one with a password: save it as XLSX or CSV.');
  const encoding = detectEncoding(bytes.head, options.encoding);
  const text = iconv.decode(bytes.head, encoding);
  if (text.trim() === '') throw new InputError('The file is empty.');
  const tables =
    /^\s*(?:\[\s*)?\{/.test(text) || /^\s*\{\s*"[^"]*"\s*:/m.test(text.slice(0, 2000))
      ? [await jsonLinesTable(bytes, encoding)]
      : (Object.keys(SEPARATORS) as Separator[])
          .filter((separator) => separator === ',' || text.includes(separator))
          .map((separator) => delimitedTable(bytes, encoding, separator));
  // Names hold spaces, so spaces are the separator only where nothing else works.
  const headers = await findHeaders(tables, options);
  return headers.find(({ table }) => !table.format.endsWith(SEPARATORS[' '])) ?? headers[0];
}

/** A battery log in any of the supported formats. Close it to remove its scratch files. */
export class Log {
  /** The first hundred rows that could not be read, and how many there are in all. */
  readonly badRows: { line: number; reason: string }[] = [];
  badRowCount = 0;

  private constructor(
    readonly layout: Layout,
    readonly scratchDir: string,
    private readonly archive?: XlsxArchive,
  ) {}

  /** `-` is standard input. Throws an `InputError` for a log that cannot be read without a guess. */
  static async open(name: string, input: ReadOptions = {}): Promise<Log> {
    const options = parseInput(readOptionsSchema, input);
    const scratchDir = await mkdtemp(join(tmpdir(), 'packwatch-'));
    let archive: XlsxArchive | undefined;
    try {
      const bytes = await openBytes(name, scratchDir);
      if (bytes.head.toString('latin1', 0, 4) !== 'PK\x03\x04')
        return new Log(await workOutLayout(await textHeader(bytes, options), options), scratchDir);
      archive = await XlsxArchive.open(bytes.isGzip ? await unzipTo(bytes, join(scratchDir, 'workbook')) : bytes.path);
      const headers = await findHeaders(await xlsxTables(archive, options.sheet), options);
      if (headers.length > 1)
        throw new InputError(
          `Several sheets hold a log (${headers.map(({ table }) => table.format).join('; ')}). Choose one with --sheet.`,
        );
      return new Log(await workOutLayout(headers[0], options), scratchDir, archive);
    } catch (error) {
      archive?.close();
      await rm(scratchDir, { recursive: true, force: true });
      throw error instanceof InputError ? new InputError(`${name}: ${error.message}`) : error;
    }
  }

  async close(): Promise<void> {
    this.archive?.close();
    await rm(this.scratchDir, { recursive: true, force: true });
  }

  reject(line: number, reason: string): void {
    if (this.badRowCount++ < MOST_LISTED_BAD_ROWS) this.badRows.push({ line, reason: reason.replace(/\p{Cc}/gu, ' ') });
  }

  /** In the file's order, in batches. */
  async *samples(onProgress?: (share: number) => void): AsyncIterable<LogSample[]> {
    const nowMs = Date.now();
    this.layout.clock.rewind?.();
    for await (const rows of dataRows(this.layout.header, onProgress)) {
      yield rows.flatMap((row) => {
        const outcome = row.problem ?? this.sampleOf(row, nowMs);
        if (typeof outcome !== 'string') return [outcome];
        this.reject(row.line, outcome);
        return [];
      });
    }
  }

  /** The sample, or why there is none. */
  private sampleOf({ line, cells }: Row, nowMs: number): LogSample | string {
    const { clock, channels, decimal, header } = this.layout;
    const shown = (index: number): string => JSON.stringify((cells[index] ?? '').slice(0, 40));
    if (cells.length > header.columns.length && cells.slice(header.columns.length).some((cell) => cell.trim() !== ''))
      return `it has ${cells.length} fields, and the header ${header.columns.length}`;
    const timeMs = clock.read(cells);
    if (!(Math.abs(timeMs) < (clock.isElapsed ? LONGEST_ELAPSED_MS : 8e15)))
      return `${shown(clock.columns[0].index)} in "${clock.columns[0].name}" is not a time`;
    const problem = clock.isElapsed ? null : clockProblem(timeMs, nowMs);
    if (problem) return problem;
    const lists = { cell: [] as number[], probe: [] as number[] };
    const sample: LogSample = { line, timeMs: timeMs + 0, cellVoltagesV: lists.cell, temperaturesC: lists.probe };
    let hasReading = false;
    for (const channel of channels) {
      const { target, slot, column } = channel;
      const value = readChannel(channel, cells, decimal);
      if (value === undefined) return `${shown(column.index)} in "${column.name}" is not a number`;
      if (Number.isNaN(value)) continue;
      hasReading ||= target !== 'chargeAh';
      if (target !== 'cell' && target !== 'probe') {
        sample[target] = value;
        continue;
      }
      while (lists[target].length < slot) lists[target].push(NaN);
      lists[target][slot] = value;
    }
    return hasReading ? sample : 'it has no reading';
  }
}
