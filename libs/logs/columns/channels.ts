import { InputError } from '#estimator/input-error.js';
import { median, quantile } from '#estimator/math/statistics.js';
import { MAX_CELLS, MAX_PROBES } from '#estimator/sample.js';
import { cellColumn, probeColumn, SCALAR_COLUMNS } from '#telemetry/columns.js';
import type { Guess } from './column-names.js';
import type { Column } from '../header.js';
import { parseNumber, splitUnit, tidy, type DecimalMark } from '../numbers.js';
import { cellsOf, quoted, type Survey } from '../survey.js';
import { findUnit, QUANTITY_OF, unitsOf, type Target, type Unit } from './units.js';

/** A column that is read, and how. */
export interface Channel {
  column: Column;
  target: Exclude<Target, 'time'>;
  /** For cells and probes, counted from 0. */
  slot: number;
  unit: Unit;
}

export function standardName({ target, slot }: Pick<Channel, 'target' | 'slot'>): string {
  return target === 'cell'
    ? cellColumn(slot + 1)
    : target === 'probe'
      ? probeColumn(slot + 1)
      : target === 'chargeAh'
        ? 'ah'
        : SCALAR_COLUMNS[target];
}

/** In the standard unit. NaN for a blank; undefined for text that is no number. */
export function readChannel(
  { column, unit, target }: Channel,
  cells: string[],
  decimal: DecimalMark,
): number | undefined {
  const cell = cells[column.index] ?? '';
  const value = parseNumber(cell, decimal);
  if (value !== undefined) return value * unit.scale + unit.offset;
  const [number, written] = splitUnit(tidy(cell));
  const ownUnit = findUnit(QUANTITY_OF[target], written);
  const withUnit = parseNumber(number, decimal);
  return ownUnit && withUnit !== undefined ? withUnit * ownUnit.scale + ownUnit.offset : undefined;
}

type Named = Column & { guess: Guess };
const RANKS: Guess['certainty'][] = ['stated', 'standard', 'plain', 'doubtful'];
/** The error code of a 16-bit field. */
const NO_READING = 65_535;

function rivalsError(columns: Column[], name: string): InputError {
  const key = columns.every((column) => column.name === columns[0].name) ? `#${columns[1].index + 1}` : columns[1].name;
  return new InputError(
    `${quoted(columns.slice(0, 4))} could each be ${name}. Choose with --map "COLUMN=${name}", or leave one out with --map "${key}=ignore".`,
  );
}

/** Cells and probes keep their numbers where they have simple ones, and otherwise follow their order. */
function slotsOf(columns: Named[], target: 'cell' | 'probe'): { column: Named; slot: number }[] {
  const placeOf = ({ guess }: Named): number[] => guess.place ?? [];
  const sorted = columns.toSorted(
    (a, b) =>
      placeOf(a).length - placeOf(b).length ||
      (placeOf(a)
        .map((part, at) => part - placeOf(b)[at])
        .find(Boolean) ??
        0),
  );
  const twin = sorted.findIndex(
    (column, at) => at > 0 && placeOf(column).length > 0 && placeOf(column).join() === placeOf(sorted[at - 1]).join(),
  );
  if (twin > 0) throw rivalsError(sorted.slice(twin - 1, twin + 1), standardName({ target, slot: twin - 1 }));
  const isSimple = sorted.every((column) => placeOf(column).length === 1);
  const first = isSimple ? Math.min(1, placeOf(sorted[0])[0]) : 0;
  const slots = sorted.map((column, at) => ({ column, slot: isSimple ? placeOf(column)[0] - first : at }));
  const limit = target === 'cell' ? MAX_CELLS : MAX_PROBES;
  const beyond = slots.find(({ slot }) => slot >= limit);
  if (beyond)
    throw new InputError(`"${beyond.column.name}" is ${target} ${beyond.slot + 1}; the limit is ${limit} a pack.`);
  return slots;
}

function chooseColumns(survey: Survey, target: Channel['target'], named: Named[]): { column: Named; slot: number }[] {
  const hasNumbers = (column: Named): boolean => {
    const cells = cellsOf(survey.head.slice(0, 200), column);
    return (
      column.guess.certainty !== 'doubtful' || cells.some(({ text }) => parseNumber(text, survey.decimal) !== undefined)
    );
  };
  const usable = named.filter(hasNumbers);
  if (usable.length === 0) return [];
  const bestRank = Math.min(...usable.map(({ guess }) => RANKS.indexOf(guess.certainty)));
  if (target === 'cell' || target === 'probe')
    return slotsOf(
      usable.filter(({ guess }) => guess.certainty !== 'doubtful' || RANKS[bestRank] === 'doubtful'),
      target,
    );
  const best = usable.filter(({ guess }) => RANKS.indexOf(guess.certainty) === bestRank);
  if (best.length > 1) throw rivalsError(best, standardName({ target, slot: 0 }));
  return [{ column: best[0], slot: 0 }];
}

/** The unit of a column whose name gives none, from the size of its values. Null to leave the column out. */
function inferUnit(survey: Survey, target: Channel['target'], columns: Column[]): Unit | null {
  const values = columns
    .slice(0, 4)
    .flatMap((column) => cellsOf(survey.head, column).map(({ text }) => parseNumber(text, survey.decimal) ?? NaN))
    .filter((value) => value !== 0 && value !== NO_READING);
  const typical = median(values);
  const [standard, second] = unitsOf(QUANTITY_OF[target]);
  const [{ name }] = columns;
  const flag = (unit: string): string => `--map "${name}=${standardName({ target, slot: 0 })}:${unit}"`;
  if (target === 'cell' || target === 'cellMinV' || target === 'cellMaxV' || target === 'specificGravity')
    return typical > 100 ? second : standard;
  if (target === 'bmsSoc') return quantile(values, 0.9) > 1.01 ? second : standard;
  if (target === 'voltageV' && typical > 1500)
    throw new InputError(
      `"${name}" has no unit, and values near ${typical} may be volts or millivolts. Say which with ${flag('mV')} or ${flag('V')}.`,
    );
  if (target === 'insulationKohm') {
    survey.notices.push(
      `"${name}" is left out: it has no unit, and a wrong one would raise a false alarm. Add it with ${flag('kohm')} or ${flag('Mohm')}.`,
    );
    return null;
  }
  if (QUANTITY_OF[target] === 'temperature' && typical > 230 && typical < 340 && typical !== 255)
    return findUnit('temperature', 'K') ?? standard;
  return standard;
}

/** Chooses a column for each reading, and its unit. */
export function findChannels(survey: Survey): Channel[] {
  const named = survey.header.columns.filter((column): column is Named => column.guess !== null);
  const targets = new Set(named.map(({ guess }) => guess.target));
  const channels = [...targets]
    .filter((target) => target !== 'time')
    .flatMap((target) => {
      const chosen = chooseColumns(
        survey,
        target,
        named.filter(({ guess }) => guess.target === target),
      );
      const withoutUnit = chosen.map(({ column }) => column).filter(({ guess }) => !guess.unit);
      const inferred = withoutUnit.length > 0 ? inferUnit(survey, target, withoutUnit) : null;
      return chosen.flatMap(({ column, slot }) => {
        const unit = column.guess.unit ?? inferred;
        return unit ? [{ column, target, slot, unit }] : [];
      });
    });
  // A dashboard shows speed and distance in the same system.
  const [speed, odometer] = ['speedKph', 'odometerKm'].map((target) =>
    channels.find((channel) => channel.target === target),
  );
  if (speed?.unit.name === 'mph' && odometer && !odometer.column.guess?.unit) odometer.unit = unitsOf('distance')[1];
  if (odometer?.unit.name === 'mi' && speed && !speed.column.guess?.unit) speed.unit = unitsOf('speed')[1];
  if (channels.length === 0)
    throw new InputError(
      'No column holds a reading that can be used. Name one with --map, as in --map "Akku=voltage_v".',
    );
  return channels;
}
