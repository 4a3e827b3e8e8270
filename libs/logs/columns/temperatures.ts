import { quantile } from '#estimator/math/statistics.js';
import type { Survey } from '../survey.js';
import { question } from '../questions.js';
import { standardName, type Channel } from './channel.js';
import { isAtItsWord, namesBattery, type Named } from './column-names.js';
import { areWhole, leaveOut, numbersOf } from './evidence.js';
import { chooseOne } from './rivals.js';
import { numbered } from './slots.js';
import { unitNamed, type Unit } from '#telemetry/units.js';

/** No air is usually hotter. */
const HOTTEST_AIR_C = 55;
const HOTTEST_F = 130;

function unitFor(survey: Survey, columns: Named[]): Unit {
  const unitless = columns.filter(({ guess }) => !guess.unit);
  const values = unitless.slice(0, 4).flatMap((column) => numbersOf(survey, column).filter(Boolean));
  const [low, typical, high] = [0.01, 0.5, 0.99].map((share) => quantile(values, share));
  const named = (name: string): Unit => unitNamed('temperature', name);
  const mayBeKelvin = low > 230 && high < 340;
  if (typical > HOTTEST_F && typical !== 255 && typical !== 511) {
    if (!areWhole(values)) return named(typical > 230 && typical < 340 ? 'K' : 'C');
    // A fire starts from a usual temperature, and must not be scaled away.
    if (!mayBeKelvin && low > HOTTEST_AIR_C) return named('0.1C');
    const [other, meaning] = mayBeKelvin ? ['K', 'kelvins'] : ['C', 'a fire'];
    const reading = (at: number): string =>
      standardName({ target: columns[0].guess.target as Channel['target'], slot: at });
    throw question(
      `"${unitless[0].name}" has no unit, and values near ${typical} may be tenths of °C or ${meaning}. Say which with --map "${unitless[0].name}=${reading(0)}:0.1C" or :${other}.`,
      ['0.1C', other].map((unit) => ({
        label: unit,
        options: { columns: Object.fromEntries(unitless.map(({ name }, at) => [name, `${reading(at)}:${unit}`])) },
      })),
    );
  }
  if (columns[0].guess.certainty === 'stated') return named('C');
  // A file keeps to one scale.
  const others = new Set(survey.header.columns.map(({ guess }) => guess?.unit?.name));
  const isHotAir = columns[0].guess.target === 'ambientC' && typical > HOTTEST_AIR_C && typical < HOTTEST_F;
  return named(isHotAir || (others.has('F') && !others.has('C')) ? 'F' : 'C');
}

/** A vehicle has many temperatures, and one of a motor would page. So a name with unknown words must name the battery. */
function ofTheBattery(survey: Survey, channels: Channel[]): Channel[] {
  const isSure = ({ column }: Channel): boolean => column.guess?.certainty !== 'doubtful';
  const isOwn = ({ column }: Channel): boolean =>
    column.isSettled || isAtItsWord(column.guess) || namesBattery(column.name);
  const isNumbered = ({ column }: Channel): boolean => Boolean(column.guess?.place?.length);
  const sure = channels.filter(isSure);
  const choice = [sure.filter(isOwn), sure.filter(isNumbered), channels.filter(isOwn), sure].find(
    (group) => group.length > 0,
  );
  if (!choice)
    leaveOut(
      survey,
      channels,
      `the name does not say that it is the battery's. If so, add --map "${channels[0].column.name}=temperature_1_c"`,
    );
  // A battery's overall temperature does not put its numbered probes in doubt.
  return choice?.some(isNumbered)
    ? choice
    : channels.filter((each) => choice?.includes(each) === true || (isSure(each) && isNumbered(each)));
}

export function findTemperatures(survey: Survey, live: (target: Channel['target']) => Named[]): Channel[] {
  return (['probe', 'temperatureMinC', 'temperatureMaxC', 'ambientC'] as const).flatMap((target) => {
    const columns = live(target);
    if (columns.length === 0) return [];
    const unit = unitFor(survey, columns);
    const all = columns.map((column): Channel => ({ column, target, slot: 0, unit: column.guess.unit ?? unit }));
    const own = target === 'ambientC' ? all : ofTheBattery(survey, all);
    return target === 'probe' || own.length === 0 ? numbered(survey, own) : [chooseOne(survey, own)];
  });
}
