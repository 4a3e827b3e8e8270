import type { ReadOptions } from './options.js';
import { choices, question } from './questions.js';

export type DecimalMark = NonNullable<ReadOptions['decimal']>;

const BLANK =
  /^(?:|-+|—|–|\.|\?|n\/?a|#n\/a|nan|null|none|nil|invalid|<invalid>|unknown|unavailable|no data|\\n|[-+]?inf(?:inity)?)$/i;
const WITH_POINT = /^[-+]?(?:\d{1,3}(?:[, ']\d{3})+|\d*)(?:\.\d*)?(?:e[-+]?\d+)?$/i;
const WITH_COMMA = /^[-+]?(?:\d{1,3}(?:[. ']\d{3})+|\d*)(?:,\d*)?(?:e[-+]?\d+)?$/i;

/** Undoes what spreadsheets do to a cell: `="1"`, a leading apostrophe, odd spaces and minus signs, `(1)` and `1-`. */
export function tidy(cell: string): string {
  return cell
    .normalize('NFKC')
    .replace(/[\ufeff\u200b\u200e\u200f]/g, '')
    .trim()
    .replace(/^="(.*)"$/, '$1')
    .replace(/^'/, '')
    .replace(/\u2212/g, '-')
    .replace(/’/g, "'")
    .replace(/^\(([\d., ]+)\)$/, '-$1')
    .replace(/^([\d.,]+)-$/, '-$1');
}

export const isBlank = (cell: string): boolean => BLANK.test(tidy(cell));

/** A number and the unit written after it, if any. */
export function splitUnit(cell: string): [number: string, unit: string] {
  const [, number, unit] = /^(.*?\d\.?) ?([^\d.,\s][^\d]{0,5})$/.exec(cell) ?? [cell, cell, ''];
  return [number, unit];
}

const [MINUS, POINT, COMMA, ZERO] = ['-', '.', ',', '0'].map((character) => character.charCodeAt(0));
/** Up to this many, the digits and their power of ten are both exact, so their quotient is what `Number` would give. */
const EXACT_DIGITS = 15;

/** Digits with perhaps a minus and a decimal mark, as nearly all cells are. NaN for anything else. */
function plainNumber(cell: string, markCode: number): number {
  const from = cell.charCodeAt(0) === MINUS ? 1 : 0;
  if (cell.length === from || cell.length > EXACT_DIGITS) return NaN;
  let digits = 0,
    divisor = 0;
  for (let at = from; at < cell.length; at++) {
    const code = cell.charCodeAt(at);
    if (code >= ZERO && code <= ZERO + 9) {
      digits = 10 * digits + (code - ZERO);
      divisor *= 10;
    } else if (code === markCode && divisor === 0 && at > from) divisor = 1;
    else return NaN;
  }
  return (from ? -digits : digits) / (divisor || 1);
}

/** NaN for a blank; undefined for text that is no number. */
export function parseNumber(cell: string, mark: DecimalMark): number | undefined {
  if (cell === '') return NaN;
  const plain = plainNumber(cell, mark === 'point' ? POINT : COMMA);
  return Number.isNaN(plain) ? parseUntidy(cell, mark) : plain;
}

function parseUntidy(cell: string, mark: DecimalMark): number | undefined {
  const text = tidy(cell);
  if (BLANK.test(text)) return NaN;
  if (!/\d/.test(text) || !(mark === 'point' ? WITH_POINT : WITH_COMMA).test(text)) return undefined;
  const value = Number(mark === 'point' ? text.replace(/[, ']/g, '') : text.replace(/[. ']/g, '').replace(',', '.'));
  return Number.isFinite(value) ? value : undefined;
}

/** The same, past a unit that may follow the number. */
export const numberIn = (cell: string, mark: DecimalMark): number | undefined =>
  parseNumber(cell, mark) ?? parseNumber(splitUnit(tidy(cell))[0], mark);

const askForMark = (doubt: string): Error =>
  question(`${doubt} Say which with --decimal comma or --decimal point.`, choices('decimal', ['comma', 'point']));

/** A cell settles the mark when it reads as a number under one and not under the other. */
export function detectDecimalMark(cells: Iterable<{ line: number; text: string }>, refusal = askForMark): DecimalMark {
  let points = 0,
    commas = 0;
  let unsettled: { line: number; text: string } | undefined;
  for (const cell of cells) {
    if (!/[.,]/.test(cell.text)) continue;
    const [text] = splitUnit(tidy(cell.text));
    const isFraction = /^[-+]?0[.,]/.test(text);
    const suitsPoint = WITH_POINT.test(text) && !(isFraction && text.includes(','));
    const suitsComma = WITH_COMMA.test(text) && !(isFraction && text.includes('.'));
    if (suitsPoint && !suitsComma) points++;
    else if (suitsComma && !suitsPoint) commas++;
    else if (suitsPoint && text.includes(',')) unsettled ??= cell;
    if (points + commas > 2000) break;
  }
  if (points + commas === 0 && unsettled)
    throw refusal(
      `Line ${unsettled.line}: the comma in "${unsettled.text}" may be a decimal mark or a thousands separator.`,
    );
  return commas > points ? 'comma' : 'point';
}
