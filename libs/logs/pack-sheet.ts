import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '#estimator/input/input-error.js';
import { IDENTIFIER_RULE, isIdentifier } from '#telemetry/validate.js';
import { Source } from './formats/source.js';
import { firstRows, type Row, type Table } from './formats/table.js';
import { detectDecimalMark, isBlank, parseNumber, splitUnit, tidy, type DecimalMark } from './numbers.js';

const MOST_LISTED_PACKS = 2000;
const HEADER_WITHIN_ROWS = 20;
const MOST_CELLS = 1_000_000;

/** By a heading's letters alone, in lower case. */
const HEADINGS = {
  id: /^((pack|battery)(id|serial|number|no)?|id|serial(number|no)?)$/,
  name: /^((pack|battery)?name|description)$/,
  vehicleId: /^(vehicle(id|number|no)?|vin)$/,
  fleetId: /^(fleet(id|name)?|depot)$/,
  packTypeId: /^(pack|battery)?type(id)?$/,
  chemistry: /^(cell)?chemistry$/,
  capacityAh: /^(rated|usable)?(capacity)?(in)?ah$/,
  capacityKwh: /^(rated|usable)?(capacity|energy)?(in)?kwh$/,
  cellsInSeries: /^(cells(inseries)?|seriescells|cellcount)$/,
  nominalVoltageV: /^(nominal(voltage)?(in)?v?|voltagev?)$/,
  cellsPerReading: /^cellsperreading$/,
  priorCycles: /^(prior)?cycles$/,
  inServiceAt: /^inservice(at|since|date)?$/,
};
type Field = keyof typeof HEADINGS;
const NAMES = ['id', 'name', 'vehicleId', 'fleetId', 'packTypeId'] as const;
/** The unit that may follow each number. */
const NUMBERS: Partial<Record<Field, string>> = {
  capacityAh: 'ah',
  capacityKwh: 'kwh',
  cellsInSeries: 's',
  nominalVoltageV: 'v',
  cellsPerReading: '',
  priorCycles: '',
};

export interface PackSheet {
  packs: {
    line: number;
    names: { id: string } & Partial<Record<(typeof NAMES)[number], string>>;
    spec: Record<string, unknown>;
  }[];
  badRows: { line: number; reason: string }[];
  ignoredColumns: string[];
}

interface Layout {
  table: Table;
  header: Row;
  fields: (Field | undefined)[];
  rows: Row[];
}

const lettersOf = (heading: string): string =>
  tidy(heading)
    .toLowerCase()
    .replace(/[^a-z]/g, '');
const fieldOf = (heading: string): Field | undefined =>
  (Object.keys(HEADINGS) as Field[]).find((field) => HEADINGS[field].test(lettersOf(heading)));
const knownCount = ({ fields }: Layout): number => fields.filter(Boolean).length;
/** Unlike `tidy`, it changes no character within, since an id must match what the vehicle sends. */
const textOf = (cell: string): string =>
  cell
    .trim()
    .replace(/^="(.*)"$/, '$1')
    .replace(/^'/, '');

/** Of the sheets, or of the ways to split a text, the one whose header names the most fields. */
async function findLayout(tables: Table[]): Promise<Layout> {
  const layouts: Layout[] = [];
  for (const table of tables) {
    const all = await firstRows(table, Infinity, MOST_CELLS);
    const rows = all.filter(({ cells, problem }) => problem ?? cells.some((cell) => cell.trim()));
    for (const [at, header] of rows.slice(0, HEADER_WITHIN_ROWS).entries()) {
      const fields = header.cells.map(fieldOf);
      if (fields.includes('id') || fields.includes('vehicleId'))
        layouts.push({ table, header, fields, rows: rows.slice(at + 1) });
    }
  }
  const layout = layouts.sort((a, b) => knownCount(b) - knownCount(a)).at(0);
  if (!layout) throw new InputError('No column is headed "Pack id" or "Vehicle".');
  const { header, fields, rows } = layout;
  const twice = fields.findIndex((field, at) => field && fields.indexOf(field) < at);
  if (twice >= 0)
    throw new InputError(
      `The columns "${header.cells[fields.indexOf(fields[twice])]}" and "${header.cells[twice]}" mean the same. Keep one.`,
    );
  if (header.cells.some((heading) => lettersOf(heading) === 'capacity'))
    throw new InputError('Say what the column "Capacity" is in: head it "Capacity, Ah" or "Capacity, kWh".');
  if (rows.length === 0) throw new InputError('There is no row under the header.');
  if (rows.length > MOST_LISTED_PACKS)
    throw new InputError(`The list is over the limit of ${MOST_LISTED_PACKS} packs.`);
  return layout;
}

function decimalMarkOf({ table, fields, rows }: Layout): DecimalMark {
  if (table.hasTypedNumbers) return 'point';
  const numbers = rows.flatMap(({ line, cells }) =>
    cells.flatMap((text, at) => ((fields[at] ?? '') in NUMBERS ? [{ line, text }] : [])),
  );
  return detectDecimalMark(numbers, (doubt) => new InputError(`${doubt} Write it without one.`));
}

function packOf(
  { line, cells, problem }: Row,
  { header, fields }: Layout,
  mark: DecimalMark,
): PackSheet['packs'][number] {
  if (problem) throw new InputError(`It cannot be read: ${problem}.`);
  if (cells.slice(fields.length).some((cell) => cell.trim()))
    throw new InputError('It has more cells than the header.');
  const names: Partial<PackSheet['packs'][number]['names']> = {};
  const spec: Record<string, unknown> = {};
  for (const [at, field] of fields.entries()) {
    const [text, name] = [textOf(cells[at] ?? ''), NAMES.find((each) => each === field)];
    if (!field || text === '' || (field !== 'id' && isBlank(text))) continue;
    const refuse = (rule: string): InputError => new InputError(`${header.cells[at].trim()}: ${rule}.`);
    if (name) {
      names[name] = name === 'name' ? text.replace(/\s+/g, ' ') : text;
      if (!isIdentifier(names[name])) throw refuse(IDENTIFIER_RULE);
    } else if (field in NUMBERS) {
      const [digits, unit] = splitUnit(tidy(text));
      spec[field] = ['', NUMBERS[field]].includes(unit.toLowerCase()) ? parseNumber(digits, mark) : undefined;
      if (spec[field] === undefined) throw refuse(`must be a number in that unit, and is "${text.slice(0, 40)}"`);
    } else if (field === 'inServiceAt') {
      // With dots, the day comes first everywhere. With slashes it may not.
      const date = text.replace(/^(\d\d)\.(\d\d)\.(\d{4})/, '$3-$2-$1');
      if (!/^\d{4}[-/.]\d\d[-/.]\d\d/.test(date)) throw refuse('must be a date such as 2024-03-31');
      spec[field] = date.slice(0, 10).replace(/\D/g, '-');
    } else spec[field] = text;
  }
  const id = fields.includes('id') ? names.id : names.vehicleId;
  if (id === undefined || !/[\p{L}\p{N}]/u.test(id)) throw new InputError('It names no pack.');
  if (/^((grand |sub)?totals?|sum|average):?$/i.test(id))
    throw new InputError(`"${id}" looks like no pack. Remove the row.`);
  return { line, names: { ...names, id }, spec };
}

function sheetOf(layout: Layout): PackSheet {
  const { header, fields, rows } = layout;
  const sheet: PackSheet = {
    packs: [],
    badRows: [],
    ignoredColumns: header.cells.filter((heading, at) => heading.trim() && !fields[at]),
  };
  const [mark, lines] = [decimalMarkOf(layout), new Map<string, number>()];
  for (const row of rows.filter(({ cells }) => cells.join() !== header.cells.join())) {
    try {
      const pack = packOf(row, layout, mark);
      if (lines.has(pack.names.id))
        throw new InputError(`The pack "${pack.names.id}" is in row ${lines.get(pack.names.id)} too.`);
      lines.set(pack.names.id, row.line);
      sheet.packs.push(pack);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      sheet.badRows.push({ line: row.line, reason: error.message });
    }
  }
  return sheet;
}

/** A list of packs, one to a row, in any format that a log may have. */
export async function readPackSheet(file: string): Promise<PackSheet> {
  const scratchDir = await mkdtemp(join(tmpdir(), 'packwatch-'));
  const source = new Source(file, false, scratchDir);
  try {
    return sheetOf(await findLayout(await source.tables({})));
  } finally {
    source.close();
    await rm(scratchDir, { recursive: true, force: true });
  }
}
