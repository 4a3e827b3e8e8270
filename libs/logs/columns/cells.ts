import { median, sum } from '#estimator/math/statistics.js';
import { isAtItsWord, named, rankOf, type Column } from './column-names.js';
import type { Survey } from '../survey.js';
import type { Channel } from './channel.js';
import { deadColumns, leaveOut, numbersOf, typicalSize } from './evidence.js';
import { inPlaceOrder, numbered } from './slots.js';
import { unitNamed, type Unit } from '#telemetry/units.js';

/** No chemistry's cell usually stands outside this. */
const CELL_V = [0.8, 5];
/** Cells add up to their pack within this share. */
const SUM_AGREEMENT = 0.03;
const FEWEST_UNNAMED = 3;
const [VOLTS, MILLIVOLTS, ...ODD_UNITS] = ['V', 'mV', '0.01V', '0.1mV'].map((name) => unitNamed('voltage', name));

/** Columns whose names differ only in their numbers. */
interface Family {
  channels: Channel[];
  live: Channel[];
  typicalV: number;
  addsUp: boolean;
  hasCount: boolean;
}

export function isCellVoltage({ spec }: Survey, volts: number): boolean {
  const perCellV = volts / (spec?.cellsPerReading ?? 1);
  return perCellV >= CELL_V[0] && perCellV <= CELL_V[1];
}

export const cellUnitFor = (typical: number): Unit => (typical > 100 ? MILLIVOLTS : VOLTS);

function familiesOf(columns: Column[]): Column[][] {
  const families = new Map<string, Column[]>();
  for (const column of columns) {
    const key = column.name.replace(/(?<![a-z])[a-h]\d+|\d+/gi, '#');
    families.set(key, [...(families.get(key) ?? []), column]);
  }
  return [...families.values()];
}

function judged(survey: Survey, columns: Column[], packVolts: number[]): Family {
  const sizes = columns.map((column) => typicalSize(numbersOf(survey, column)));
  const [typical, total] = [median(sizes), sum(sizes.filter(Boolean))];
  const addsUp = ({ scale }: Unit): boolean =>
    columns.length > 1 && packVolts.some((volts) => Math.abs((total * scale) / volts - 1) < SUM_AGREEMENT);
  const usual = columns[0].guess?.unit ?? cellUnitFor(typical);
  const odd = ODD_UNITS.find((each) => addsUp(each) && isCellVoltage(survey, typical * each.scale));
  const unit = !columns[0].guess?.unit && !isCellVoltage(survey, typical * usual.scale) && odd ? odd : usual;
  const channels = columns.map((column): Channel => ({
    column,
    target: 'cell',
    slot: 0,
    unit: column.guess?.unit ?? unit,
  }));
  const live = channels.filter((_channel, at) => sizes[at] > 0);
  const { cellsInSeries = NaN, cellsPerReading = 1 } = survey.spec ?? {};
  return {
    channels,
    live,
    typicalV: typical * unit.scale,
    addsUp: addsUp(unit),
    hasCount: live.length * cellsPerReading === cellsInSeries,
  };
}

/** A tool has columns for the largest pack that it knows. */
async function withoutSpares(survey: Survey, { channels, live, addsUp, hasCount }: Family): Promise<Channel[]> {
  const sorted = inPlaceOrder(channels);
  const isWhole = hasCount || (addsUp && survey.spec?.cellsInSeries === undefined);
  const suspects = (isWhole ? sorted : sorted.slice(sorted.findLastIndex((channel) => live.includes(channel)) + 1))
    .map(({ column }) => column)
    .filter(({ guess }) => guess?.certainty !== 'stated' && (hasCount || guess?.certainty !== 'standard'));
  const dead = await deadColumns(survey, suspects);
  const [kept, spare] = [false, true].map((isDead) => sorted.filter(({ column }) => dead.has(column) === isDead));
  if (spare.length > 0) leaveOut(survey, spare, 'they hold no reading');
  // One dead wire among many cells barely changes their sum, and must not shift the numbers of those behind it.
  return numbered(survey, kept, hasCount && spare.length > 0);
}

/** `packVolts` is what the pack's voltage may be. `isWhole` says that the cells are all of the pack's. */
export async function findCells(survey: Survey, packVolts: number[]): Promise<{ cells: Channel[]; isWhole: boolean }> {
  const guessed = named(survey.header.columns, 'cell');
  const unnamed = survey.header.columns
    .filter(({ name, guess, isSettled }) => !guess && !isSettled && /\d/.test(name))
    .map((column): Column => {
      const place = (column.name.match(/\d+/g) ?? []).map(Number);
      return { ...column, guess: { target: 'cell', certainty: 'doubtful', place } };
    });
  const judge = (columns: Column[]): Family => judged(survey, columns, packVolts);
  const fits = ({ typicalV, addsUp }: Family): boolean => isCellVoltage(survey, typicalV) || (addsUp && !survey.spec);
  let chosen: Family | undefined;
  if (guessed.some(({ guess }) => isAtItsWord(guess)))
    chosen = judge(guessed.filter(({ guess }) => guess.certainty !== 'doubtful'));
  else {
    const families = familiesOf(guessed).map(judge);
    const likely = families.filter(fits);
    const bestRank = Math.min(...likely.map(({ channels }) => rankOf(channels[0].column.guess)));
    const together = likely
      .flatMap(({ channels }) => channels.map(({ column }) => column))
      .filter(({ guess }) => rankOf(guess) === bestRank);
    const found = familiesOf(unnamed)
      .filter((columns) => columns.length >= FEWEST_UNNAMED)
      .map(judge)
      .filter(
        (family) =>
          isCellVoltage(survey, family.typicalV) && (family.addsUp || (family.hasCount && packVolts.length === 0)),
      );
    const score = (family: Family): number =>
      Number(family.addsUp) + Number(family.hasCount) + Number(isCellVoltage(survey, family.typicalV));
    chosen = [...(together.length > 0 ? [judge(together)] : []), ...likely, ...found]
      .sort((a, b) => score(b) - score(a))
      .at(0);
    for (const { channels, typicalV, addsUp } of chosen ? [] : families.filter(({ live }) => live.length > 0))
      leaveOut(
        survey,
        channels,
        `${typicalV.toPrecision(3)} V is no cell's voltage${addsUp ? '. For modules, give the spec cellsPerReading' : ''}`,
      );
  }
  if (!chosen) return { cells: [], isWhole: false };
  const cells = await withoutSpares(survey, chosen);
  if (survey.header.tool?.negatesCells) for (const cell of cells) cell.signIn = () => 1;
  return { cells, isWhole: chosen.addsUp || chosen.hasCount };
}
