import { InputError } from '#estimator/input-error.js';
import { findChannels, standardName, type Channel } from './columns/channels.js';
import { findClock, type Clock } from './time/clock.js';
import { settleCurrentSign } from './columns/current-sign.js';
import { cleanName, type Header } from './header.js';
import { detectDecimalMark, type DecimalMark } from './numbers.js';
import type { ReadOptions } from './options.js';
import { settleProbeOffset } from './columns/probe-offset.js';
import type { Survey } from './survey.js';
import type { Row } from './formats/table.js';

/** All that was worked out about a log before its rows are read. */
export interface Layout {
  header: Header;
  clock: Clock;
  channels: Channel[];
  decimal: DecimalMark;
  notices: string[];
  /** Reads another log of this kind the same way. */
  mapping: ReadOptions;
}

const HEAD_ROWS = 20_000;
const HEAD_CELLS = 500_000;

/** The rows under the header, without blank ones, comments and repeats of the header. */
export async function* dataRows(header: Header, onProgress?: (share: number) => void): AsyncIterable<Row[]> {
  const isData = ({ line, cells, problem }: Row): boolean => {
    if (line <= header.line) return false;
    if (problem !== undefined || /^\d/.test(cells[0] ?? '')) return true;
    if (header.cells.every((name, index) => cleanName(cells[index] ?? '') === name)) return false;
    return cells.some((cell) => cell.trim() !== '') && !/^#(?![A-Z])/.test(cells[0]);
  };
  for await (const rows of header.table.rows(onProgress)) yield rows.filter(isData);
}

async function readHead(header: Header): Promise<Row[]> {
  const head: Row[] = [];
  for await (const rows of dataRows(header)) {
    for (const row of rows) if (!row.problem) head.push(row);
    if (head.length >= Math.min(HEAD_ROWS, HEAD_CELLS / header.columns.length)) break;
  }
  if (head.length === 0) throw new InputError(`There are no rows under the header on line ${header.line}.`);
  return head;
}

function* numberCells(header: Header, head: Row[]): Iterable<{ line: number; text: string }> {
  const columns = header.columns.filter(({ guess }) => guess);
  for (const { line, cells } of head) for (const { index } of columns) yield { line, text: cells[index] ?? '' };
}

export async function workOutLayout(header: Header, stated: ReadOptions): Promise<Layout> {
  const unknown = Object.entries(stated.columns ?? {}).find(
    ([key, statement]) =>
      statement !== 'ignore' &&
      !/^#\d+$/.test(key) &&
      !header.columns.some(({ name, index }) => key === name || key === header.cells[index]),
  );
  if (unknown) throw new InputError(`--map: there is no column "${unknown[0]}".`);
  const head = await readHead(header);
  const decimal = stated.decimal ?? detectDecimalMark(numberCells(header, head));
  const survey: Survey = { header, head, all: () => dataRows(header), decimal, options: { ...stated }, notices: [] };
  const clock = await findClock(survey);
  const channels = findChannels(survey);
  const columns: Record<string, string> = Object.fromEntries(header.columns.map(({ name }) => [name, 'ignore']));
  for (const { name, guess } of clock.columns) columns[name] = guess?.unit ? `time_s:${guess.unit.name}` : 'time';
  for (const channel of channels) columns[channel.column.name] = `${standardName(channel)}:${channel.unit.name}`;
  settleProbeOffset(survey, channels);
  await settleCurrentSign(survey, clock, channels);
  const mapping: ReadOptions = {
    version: 1,
    currentSign: 'charge-positive',
    ...survey.options,
    start: undefined,
    decimal,
    columns,
  };
  return { header, clock, channels, decimal, notices: survey.notices, mapping };
}

const MOST_LISTED = 4;

/** How each column is read and which are not, for a person to check. */
export function describeLayout({ header, clock, channels, decimal, notices }: Layout): string[] {
  const lines = [
    `Read as ${header.table.format}${decimal === 'comma' ? ', with decimal commas' : ''}.`,
    `  ${clock.columns.map(({ name }) => name).join(' + ')} → time (${clock.description})`,
  ];
  for (const target of new Set(channels.map((channel) => channel.target))) {
    const group = channels.filter((channel) => channel.target === target);
    const [first, last] = [group[0], group[group.length - 1]];
    if (group.length > MOST_LISTED)
      lines.push(
        `  ${first.column.name} … ${last.column.name} → ${standardName(first)} … ${standardName(last)} (${first.unit.name})`,
      );
    else
      lines.push(
        ...group.map(
          (channel) =>
            `  ${channel.column.name} → ${standardName(channel)} (${channel.unit.name}${channel.column.guess?.unit ? '' : ', not named in the file'})`,
        ),
      );
  }
  const used = new Set([...clock.columns, ...channels.map(({ column }) => column)]);
  const ignored = header.columns.filter((column) => column.name !== '' && !used.has(column));
  if (ignored.length > 0) lines.push(`  Ignored: ${ignored.map(({ name }) => name).join(', ')}`);
  return [...lines, ...notices].map((line) => line.replace(/\p{Cc}/gu, ' '));
}
