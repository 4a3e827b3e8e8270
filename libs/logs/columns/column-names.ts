import { InputError } from '#estimator/input-error.js';
import { SCALAR_COLUMNS, SCALAR_FIELDS } from '#telemetry/columns.js';
import { findUnit, QUANTITY_OF, unitsOf, type Target, type Unit } from './units.js';

/** What a column's name says it holds. */
export interface Guess {
  target: Target;
  /** `stated` by the user, a `standard` name, a name of known words only, or one with words that might change its meaning. */
  certainty: 'stated' | 'standard' | 'plain' | 'doubtful';
  unit?: Unit;
  /** For cells and probes: the numbers in the name, such as module and cell. */
  place?: number[];
}

const words = (list: string): Set<string> => new Set(list.split(' '));

/** Words that name the battery or the logger, and so change nothing. */
const FILLER = words(
  'pack battery batt bat b bms hv ess veh vhc vehicle total sum measured meas actual act terminal main dc string raw value data tbox of the display displayed high probe sensor surface test record sample log local utc gmt unix epoch system abs elapsed relative run collect collection at module mod internal',
);
/** Words that make it another quantity than the battery's own. */
const FOREIGN = words(
  'motor inverter mcu charger obc dcdc aux lv cabin coolant inlet outlet water oil tire tyre wheel fan pump engine limit lim allowed allowable available request requested req target set setpoint demand command cmd nominal rated step cycle delta diff difference spread avg average mean std dev id no num number index idx count flag status state alarm warning fault sigma model modelled estimated remaining left ocv open circuit ac load wind trip zone core weakest position pos',
);

const CONCEPTS = {
  time: words('time timestamp stamp datetime date ts zeit datum'),
  current: words('current curr cur amps amperage ibat ibatt ipack strom'),
  voltage: words('voltage voltages volt volts vol vbat vbatt vpack ubat ubatt ewe ecell spannung'),
  temperature: words('temperature temperatures temp temps tmp tbat tbatt temperatur'),
  cell: words('cell cells bcell block brick single zelle'),
  min: words('min minimum lowest low'),
  max: words('max maximum highest'),
  ambient: words('ambient amb outside outdoor external exterior air environment env chamber'),
  soc: words('soc'),
  speed: words('speed velocity spd'),
  odometer: words('odometer odo mileage mile distance'),
  insulation: words('insulation isolation iso resistance res'),
  gravity: words('sg gravity specific density'),
};
type Concept = keyof typeof CONCEPTS;
const LETTERS: Record<string, Concept | undefined> = { i: 'current', v: 'voltage', u: 'voltage', t: 'temperature' };
/** Names written without a break between their words, such as `maxcellvoltage`, are cut at these. */
const STEMS =
  /timestamp|datetime|temperatures?|voltages?|current|battery|insulation|resistance|odometer|mileage|ambient|speed|probe|cells?|pack|temp|time|volts?|total|test|step|max(?:imum)?|min(?:imum|ute)?|soc|bms|veh(?:icle)?|odo/g;

function standardGuess(name: string): Guess | null {
  const key = name.trim().toLowerCase();
  const numbered = /^(?:cell_(\d+)_v|cellvoltagesv\.(\d+))$|^(?:temperature_(?:(\d+)_)?c|temperaturesc\.(\d+))$/.exec(
    key,
  );
  let target: Target | undefined = SCALAR_FIELDS.find(
    (field) => key === SCALAR_COLUMNS[field] || key === field.toLowerCase(),
  );
  if (numbered) target = key.startsWith('cell') ? 'cell' : 'probe';
  if (key === 'time_s') target = 'time';
  if (key === 'ah') target = 'chargeAh';
  const number = numbered?.slice(1).find(Boolean);
  return target
    ? { target, certainty: 'standard', unit: unitsOf(QUANTITY_OF[target])[0], place: number ? [Number(number)] : [] }
    : null;
}

function tokensOf(text: string): string[] {
  const spaced = text
    .replace(/\bSo[ _]?C(?![a-z])|\bSoC|(?<=[a-z])SoC/g, ' soc ')
    .replace(/state[ _]of[ _]charge/i, 'soc')
    .replace(/(?<![a-z])([mkµ])(V|A|Ah|Ohm)\b/g, (unit) => unit.toLowerCase())
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .replace(/([A-Z]+)([A-Z][a-z])/g, '$1 $2');
  const isKnown = (token: string): boolean =>
    FILLER.has(token) || FOREIGN.has(token) || Object.values(CONCEPTS).some((set) => set.has(token));
  return (
    spaced
      .toLowerCase()
      .replace(/km[/_ ]h/, 'kph')
      .replace(/m[/]s/, 'mps')
      .replace(/\b([km]) ohm/, '$1ohm')
      .match(/[a-zµ]+|\d+|%/g) ?? []
  ).flatMap((token) =>
    isKnown(token) || token.length < 5 ? [token] : token.replace(STEMS, ' $& ').trim().split(/ +/),
  );
}

function targetOf(has: (concept: Concept) => boolean, isNumbered: boolean): Target | null {
  const extreme = has('max') ? 'Max' : has('min') ? 'Min' : null;
  if (has('temperature') || (has('ambient') && !has('time')))
    return has('ambient') ? 'ambientC' : extreme ? `temperature${extreme}C` : 'probe';
  if (has('soc')) return extreme || isNumbered ? null : 'bmsSoc';
  if (has('current')) return extreme ? null : 'currentA';
  if (has('voltage') || has('cell'))
    return extreme ? `cell${extreme}V` : isNumbered ? 'cell' : has('voltage') ? 'voltageV' : null;
  if (has('time')) return 'time';
  if (extreme) return null;
  return has('speed')
    ? 'speedKph'
    : has('odometer')
      ? 'odometerKm'
      : has('insulation')
        ? 'insulationKohm'
        : has('gravity')
          ? 'specificGravity'
          : null;
}

export function guessColumn(name: string): Guess | null {
  const standard = standardGuess(name);
  if (standard) return standard;
  const clean = name.normalize('NFKC').trim();
  const [, body = clean, bracketed = ''] = /^(.*?)\s*[([{]([^)\]}]*)[)\]}]$/.exec(clean) ?? [];
  const isPlace = /^\d+$/.test(bracketed);
  const tokens = tokensOf(isPlace ? clean : body);
  if (tokens.length === 0 || tokens.length > 12) return null;
  // A lone letter names the quantity only where no word does: V_17, but not the V of Voltage_V.
  const isNamed = tokens.some(
    (token) =>
      CONCEPTS.voltage.has(token) ||
      CONCEPTS.temperature.has(token) ||
      CONCEPTS.current.has(token) ||
      CONCEPTS.time.has(token),
  );
  const letter = isNamed ? undefined : tokens.find((token) => LETTERS[token]);
  const isElapsed =
    letter === 't' && findUnit('time', bracketed || (tokens.at(-1) ?? '')) !== undefined && !tokens.includes('min');
  const has = (concept: Concept): boolean =>
    tokens.some((token) => CONCEPTS[concept].has(token)) ||
    (letter !== undefined && (isElapsed ? 'time' : LETTERS[letter]) === concept);
  const target = targetOf(
    has,
    tokens.some((token) => /^\d/.test(token)),
  );
  if (!target || tokens.some((token) => FOREIGN.has(token))) return null;
  if (target === 'insulationKohm' && !tokens.some((token) => token.startsWith('i') && CONCEPTS.insulation.has(token)))
    return null;

  const quantity = QUANTITY_OF[target];
  const unitText = bracketed && !isPlace ? bracketed : undefined;
  const unit =
    unitText === undefined
      ? tokens.length > 1
        ? findUnit(quantity, tokens[tokens.length - 1])
        : undefined
      : findUnit(quantity, unitText);
  const rest = tokens
    .slice(0, unit && unitText === undefined ? -1 : undefined)
    .filter(
      (token) =>
        token !== letter &&
        token !== 'deg' &&
        !FILLER.has(token) &&
        !Object.values(CONCEPTS).some((set) => set.has(token)),
    );
  const isList = target === 'cell' || target === 'probe';
  const isPlacePart = (token: string, at: number): boolean =>
    isList && (/^\d/.test(token) || (token.length === 1 && /^\d/.test(rest[at + 1] ?? '')));
  // "b" is filler in "bcell", and a bank in "Cell Voltage B3".
  const bank = isList ? /(?:^|[^a-z])([a-h])\d+$/i.exec(body)?.[1].toLowerCase().charCodeAt(0) : undefined;
  const place = [
    ...(bank === undefined ? [] : [bank]),
    ...rest.filter((token) => isList && /^\d/.test(token)).map(Number),
  ];
  if (unitText !== undefined && !unit && target !== 'time') return null;
  return { target, certainty: rest.every(isPlacePart) ? 'plain' : 'doubtful', unit, place };
}

/** `current_a:mA`, `cell_3_v`, `time`, or `ignore` (null). */
export function statedGuess(column: string, statement: string): Guess | null {
  if (statement === 'ignore') return null;
  const [name, unitName] = statement.split(':') as [string, string?];
  const guess = name === 'time' ? { target: 'time' as const } : standardGuess(name);
  if (!guess)
    throw new InputError(
      `--map "${column}=${statement}": "${name}" is not one of time, time_s, ${Object.values(SCALAR_COLUMNS).join(', ')}, cell_N_v, temperature_N_c, ah or ignore.`,
    );
  const quantity = QUANTITY_OF[guess.target];
  const unit = unitName === undefined ? undefined : findUnit(quantity, unitName);
  if (unitName !== undefined && !unit)
    throw new InputError(
      `--map "${column}=${statement}": the unit must be one of ${unitsOf(quantity)
        .map((known) => known.name)
        .join(', ')}.`,
    );
  return { ...guess, certainty: 'stated', ...(unit && { unit }) };
}
