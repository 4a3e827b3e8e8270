import type { DistanceUnit, TemperatureUnit } from './data/generated/operations';

export interface Preferences {
  distanceUnit: DistanceUnit;
  temperatureUnit: TemperatureUnit;
  timeZone: string | null;
}

const KM_PER_MILE = 1.609344;
const USUAL: Preferences = { distanceUnit: 'KM', temperatureUnit: 'CELSIUS', timeZone: null };
const STORAGE_NAME = 'packwatch-preferences';

/** shown = value × scale + offset */
type Conversion = [unit: string, scale: number, offset: number];
const IN_MILES: Record<string, Conversion | undefined> = {
  km: ['mi', 1 / KM_PER_MILE, 0],
  'km/h': ['mph', 1 / KM_PER_MILE, 0],
  'kWh/km': ['kWh/mi', KM_PER_MILE, 0],
};

let chosen = USUAL;

export const preferences = (): Preferences => chosen;

/** A person's are on the server. With a key, they are this browser's. */
export function adoptPreferences(ofPerson: Preferences | null): void {
  chosen = ofPerson ?? {
    ...USUAL,
    ...(JSON.parse(localStorage.getItem(STORAGE_NAME) ?? '{}') as Partial<Preferences>),
  };
}

export const keepInBrowser = (given: Preferences): void => localStorage.setItem(STORAGE_NAME, JSON.stringify(given));

export const timeZone = (): string => chosen.timeZone ?? Intl.DateTimeFormat().resolvedOptions().timeZone;

function conversionOf(unit: string): Conversion {
  if (unit === 'fraction') return ['%', 100, 0];
  if (unit === '°C' && chosen.temperatureUnit === 'FAHRENHEIT') return ['°F', 1.8, 32];
  return (chosen.distanceUnit === 'MILES' ? IN_MILES[unit] : undefined) ?? [unit, 1, 0];
}

/** These take the API's unit. */
export const shownUnit = (unit: string): string => conversionOf(unit)[0];

export function toShown(value: number, unit: string): number {
  const [, scale, offset] = conversionOf(unit);
  return value * scale + offset;
}

/** As a form's field and its error both give it. */
export const toShownRounded = (value: number, unit: string): number => Number(toShown(value, unit).toPrecision(5));

export function fromShown(value: number, unit: string): number {
  const [, scale, offset] = conversionOf(unit);
  return scale === 1 ? value : Number(((value - offset) / scale).toPrecision(6));
}
