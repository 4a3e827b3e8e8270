import { InputError } from '#estimator/input-error.js';
import { median } from '#estimator/math/statistics.js';
import { DAY_MS } from '#estimator/units.js';
import { EARLIEST_TIME_MS, parseTimeMs } from '#telemetry/time.js';
import { parseWrittenTime, wallClockMs, type DateOrder } from './dates.js';
import type { Column } from '../header.js';
import { parseNumber } from '../numbers.js';
import { cellsOf, quoted, type Survey } from '../survey.js';
import { EXCEL_EPOCH_MS } from '../formats/xlsx.js';
import { zoneConverter, type ZoneConverter } from './zone.js';

/** How a row's time is read. */
export interface Clock {
  columns: Column[];
  description: string;
  /** Times count from the log's start, not from 1970. */
  isElapsed: boolean;
  /** NaN where the row's time cannot be read. */
  read(cells: string[]): number;
  /** Forgets the rows read so far, where they matter to the next. */
  rewind?: () => void;
}

type Kind = 'number' | 'dateTime' | 'date' | 'timeOfDay' | 'unreadable';

const PROBED_CELLS = 300;
const LATEST_TIME_MS = Date.UTC(2100, 0, 1);
const UNIX_UNITS = [
  ['seconds', 1000],
  ['milliseconds', 1],
  ['microseconds', 1e-3],
  ['nanoseconds', 1e-6],
] as const;
/** Month, day, hours, minutes and seconds run together, as some loggers write them. */
const WITHOUT_YEAR = /^(0?[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])([01]\d|2[0-3])([0-5]\d)([0-5]\d)$/;

function kindOf(survey: Survey, column: Column): Kind {
  const kinds = cellsOf(survey.head.slice(0, PROBED_CELLS * 10), column)
    .slice(0, PROBED_CELLS)
    .map(({ text }): Kind => {
      if (!/^(19|20)\d{12}$/.test(text.trim()) && parseNumber(text, survey.decimal) !== undefined) return 'number';
      const written = parseWrittenTime(text);
      return !written
        ? 'unreadable'
        : written.date.length === 0
          ? 'timeOfDay'
          : written.hasClock && (written.clockMs > 0 || text.length !== 23)
            ? 'dateTime'
            : 'date';
    });
  const count = (kind: Kind): number => kinds.filter((other) => other === kind).length;
  return (['dateTime', 'number', 'date', 'timeOfDay'] as const).reduce<Kind>(
    (best, kind) => (count(kind) > (best === 'unreadable' ? 0 : count(best)) ? kind : best),
    'unreadable',
  );
}

/** A day over 12 settles the order. So does nothing else: a guess from the log's pace can be wrong by months. */
async function settleDateOrder(survey: Survey, textOf: (cells: string[]) => string): Promise<DateOrder | undefined> {
  if (survey.options.dateOrder) return survey.options.dateOrder;
  let example: { line: number; text: string } | undefined;
  let dayFirst = 0,
    monthFirst = 0,
    settled = 0;
  for await (const rows of survey.all()) {
    for (const { line, cells } of rows) {
      const written = parseWrittenTime(textOf(cells));
      if (!written || written.date.length === 0) continue;
      if (written.order) settled++;
      else if (written.date[0] > 12) dayFirst++;
      else if (written.date[1] > 12) monthFirst++;
      else if (written.date[0] !== written.date[1]) example ??= { line, text: textOf(cells) };
      // 21-05-07 may start with the year as well as with the day.
      if (!written.order && /^\s*\d\d-\d\d-\d\d\s/.test(textOf(cells)))
        throw new InputError(
          `Line ${line}: "${textOf(cells)}" may start with the day, the month or the year. Say which with --date-order dmy, mdy or ymd.`,
        );
    }
    if (dayFirst + monthFirst > 50 || (settled > 1000 && !example)) break;
  }
  if (dayFirst > 0 !== monthFirst > 0) return (survey.options.dateOrder = dayFirst > 0 ? 'dmy' : 'mdy');
  if (dayFirst > 0)
    throw new InputError(
      'Some dates start with the day and others with the month. Say which are right with --date-order dmy or --date-order mdy.',
    );
  if (example)
    throw new InputError(
      `Line ${example.line}: "${example.text}" may start with the day or with the month, and no date in the file tells. Say which with --date-order dmy or --date-order mdy.`,
    );
  return undefined;
}

function wallClockToUtc({ options, notices }: Survey, hasZones: boolean): ZoneConverter {
  if (!hasZones && !options.timeZone)
    notices.push(
      'The times have no zone and are read as UTC. If they are local, add --time-zone, as in Europe/Berlin or +08:00.',
    );
  return options.timeZone ? zoneConverter(options.timeZone) : { toUtc: (wallMs) => wallMs };
}

async function writtenClock(survey: Survey, columns: Column[], textOf: (cells: string[]) => string): Promise<Clock> {
  const { year } = survey.options;
  const examples = survey.head.slice(0, PROBED_CELLS).flatMap(({ line, cells }) => {
    const written = parseWrittenTime(textOf(cells));
    return written ? [{ line, written, text: cells[columns[0].index] }] : [];
  });
  const yearless = examples.filter(({ written }) => written.date.length === 2);
  if (2 * yearless.length > examples.length && !year) {
    throw new InputError(
      `Line ${yearless[0].line}: the time "${yearless[0].text}" in ${quoted(columns)} has month, day and time of day but no year. Give the first row's with --year.`,
    );
  }
  const order = await settleDateOrder(survey, textOf);
  const { toUtc, rewind } = wallClockToUtc(
    survey,
    examples.every(({ written }) => written.zoneMinutes !== undefined),
  );
  const firstMs =
    examples.length > 0 ? wallClockMs(examples[0].written, examples[0].written.order ?? order ?? 'dmy', year) : NaN;
  const read = (cells: string[]): number => {
    const text = textOf(cells);
    const isoMs = parseTimeMs(text);
    const written = Number.isNaN(isoMs) ? parseWrittenTime(text) : null;
    if (!written || written.date.length === 0) return isoMs;
    // A date that leaves day and month open, in a file whose other dates gave no order, is not guessed.
    const usedOrder = written.order ?? order ?? (written.date[0] === written.date[1] ? 'dmy' : undefined);
    if (!usedOrder) return NaN;
    let wallMs = wallClockMs(written, usedOrder, year);
    if (year && written.date.length === 2 && wallMs < firstMs - 180 * DAY_MS)
      wallMs = wallClockMs(written, usedOrder, year + 1);
    return written.zoneMinutes === undefined ? toUtc(wallMs) : wallMs - written.zoneMinutes * 60_000;
  };
  return {
    columns,
    description: `date and time${order ? `, in the order ${order}` : ''}`,
    isElapsed: false,
    read,
    rewind,
  };
}

async function numberClock(survey: Survey, column: Column): Promise<Clock> {
  const { timeFormat } = survey.options;
  const numberOf = (cells: string[]): number => parseNumber(cells[column.index] ?? '', survey.decimal) ?? NaN;
  const cells = cellsOf(survey.head, column);
  const numbers = survey.head.map((row) => numberOf(row.cells));
  const typical = median(numbers);
  const unit = column.guess?.unit;
  const clock = (description: string, isElapsed: boolean, toMs: (value: number) => number): Clock => ({
    columns: [column],
    description,
    isElapsed,
    read: (row) => Math.round(toMs(numberOf(row))),
  });
  const elapsed = clock(`${unit?.name ?? 's'} from the start`, true, (value) => value * 1000 * (unit?.scale ?? 1));
  if (timeFormat === 'seconds') return elapsed;
  if (timeFormat === 'excel') {
    const { toUtc, rewind } = wallClockToUtc(survey, false);
    return { ...clock('spreadsheet days', false, (days) => toUtc(EXCEL_EPOCH_MS + Math.round(days * DAY_MS))), rewind };
  }
  if (
    !timeFormat &&
    !unit &&
    cells.length > 0 &&
    cells.every(({ text }) => WITHOUT_YEAR.test(text.trim())) &&
    (typical * 1000 < EARLIEST_TIME_MS || cells.length > 100 || survey.options.year)
  ) {
    return writtenClock(survey, [column], (row) =>
      (row[column.index] ?? '')
        .trim()
        .replace(
          WITHOUT_YEAR,
          (_all, month: string, day: string, ...time: string[]) =>
            `${new Date(Date.UTC(2000, Number(month) - 1)).toUTCString().slice(8, 11)} ${day} ${time.slice(0, 3).join(':')}`,
        ),
    );
  }
  const unix = UNIX_UNITS.find(
    ([, msPerUnit]) => typical * msPerUnit >= EARLIEST_TIME_MS && typical * msPerUnit < LATEST_TIME_MS,
  );
  if (unix ?? timeFormat) return clock(`Unix ${unix?.[0] ?? 'seconds'}`, false, (value) => value * (unix?.[1] ?? 1000));
  const step = median(numbers.slice(1).map((value, before) => Math.abs(value - numbers[before])));
  if (!unit && typical > 38_000 && typical < 73_000 && step < 0.05) {
    throw new InputError(
      `Line ${cells[0].line}: "${cells[0].text}" in "${column.name}" may be a spreadsheet's date or seconds from the start. Say which with --time-format excel or --time-format seconds.`,
    );
  }
  if (!unit)
    survey.notices.push(
      `"${column.name}" has no unit and is read as seconds. If it is not, add --map "${column.name}=time_s:ms" (or :min, :h).`,
    );
  return elapsed;
}

/** Hours, minutes and seconds with no date: a duration, or a time of day that may pass midnight. */
function timeOfDayClock(column: Column): Clock {
  let days = 0,
    previousMs = 0;
  const read = (cells: string[]): number => {
    const written = parseWrittenTime(cells[column.index] ?? '');
    if (!written || written.date.length > 0) return NaN;
    if (previousMs - written.clockMs > 0.75 * DAY_MS && previousMs < DAY_MS) days++;
    previousMs = written.clockMs;
    return days * DAY_MS + written.clockMs;
  };
  return {
    columns: [column],
    description: 'h:mm:ss from the start',
    isElapsed: true,
    read,
    rewind: () => (days = previousMs = 0),
  };
}

const distinctCount = (survey: Survey, clock: Clock): number =>
  new Set(survey.head.map(({ cells }) => clock.read(cells))).size;

/** Testers write both a date, to the second, and a finer count of seconds. The finer one is then used, from that date. */
function combine(survey: Survey, clocks: Clock[]): Clock {
  const [absolute, elapsed] = [false, true].map((isElapsed) => clocks.filter((clock) => clock.isElapsed === isElapsed));
  const rivals = absolute.length > 0 ? absolute : elapsed;
  const differs = (clock: Clock): boolean =>
    survey.head.some(({ cells }) => Math.abs(clock.read(cells) - rivals[0].read(cells)) > 1000);
  if (rivals.some(differs)) {
    const columns = rivals.flatMap((clock) => clock.columns);
    throw new InputError(`${quoted(columns)} could each be the time. Choose with --map "${columns[0].name}=time".`);
  }
  if (
    absolute.length === 0 ||
    elapsed.length !== 1 ||
    distinctCount(survey, elapsed[0]) <= distinctCount(survey, absolute[0])
  )
    return rivals[0];
  const startsMs = survey.head.map(({ cells }) => absolute[0].read(cells) - elapsed[0].read(cells));
  const startMs = Math.round(median(startsMs));
  if (startsMs.some((value) => Math.abs(value - startMs) > 60_000)) return rivals[0];
  return {
    columns: [...elapsed[0].columns, ...absolute[0].columns],
    description: `${elapsed[0].description}, dated by "${absolute[0].columns[0].name}"`,
    isElapsed: false,
    read: (cells) => startMs + elapsed[0].read(cells),
  };
}

export async function findClock(survey: Survey): Promise<Clock> {
  const named = survey.header.columns.filter(({ guess }) => guess?.target === 'time');
  const stated = named.filter(({ guess }) => guess?.certainty === 'stated');
  const readable = (stated.length > 0 ? stated : named)
    .map((column) => ({ column, kind: kindOf(survey, column) }))
    .filter(({ kind }) => kind !== 'unreadable');
  const sure = readable.filter(({ column }) => column.guess?.certainty !== 'doubtful');
  const candidates = sure.length > 0 ? sure : readable;
  const [date, timeOfDay] = (['date', 'timeOfDay'] as const).map(
    (kind) => candidates.find((candidate) => candidate.kind === kind)?.column,
  );
  const clocks: Clock[] = [];
  if (date && timeOfDay)
    clocks.push(
      await writtenClock(
        survey,
        [date, timeOfDay],
        (cells) => `${(cells[date.index] ?? '').replace(/T00:00:00\.000$/, '')} ${cells[timeOfDay.index] ?? ''}`,
      ),
    );
  for (const { column, kind } of candidates) {
    if (kind === 'number') clocks.push(await numberClock(survey, column));
    if (kind === 'dateTime') clocks.push(await writtenClock(survey, [column], (cells) => cells[column.index] ?? ''));
    if (kind === 'timeOfDay' && !date) clocks.push(timeOfDayClock(column));
  }
  if (clocks.length === 0) {
    const [example] = cellsOf(survey.head, named[0]);
    throw new InputError(
      `${quoted(named)} holds no time that can be read${example ? ` (line ${example.line}: "${example.text}")` : ''}. It needs a date with a time of day, Unix time, or seconds from the start.`,
    );
  }
  const clock = combine(survey, clocks);
  const { start } = survey.options;
  if (!clock.isElapsed || start === undefined) return clock;
  const startMs = parseTimeMs(start);
  if (Number.isNaN(startMs))
    throw new InputError(`--start: "${start}" must be ISO 8601 with a zone, such as 2026-03-02T06:00:00Z.`);
  return {
    ...clock,
    description: `${clock.description}, which is ${start}`,
    isElapsed: false,
    read: (cells) => startMs + clock.read(cells),
  };
}
