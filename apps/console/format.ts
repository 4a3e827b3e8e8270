type Maybe = number | null | undefined;

const NONE = '–';
export const HOUR_MS = 3_600_000;
export const DAY_MS = 24 * HOUR_MS;

export const percent = (share: Maybe, digits = 0): string =>
  typeof share === 'number' ? `${(100 * share).toFixed(digits)} %` : NONE;
export const plusMinus = (sigma: Maybe): string =>
  typeof sigma === 'number' ? `± ${(100 * sigma).toFixed(sigma < 0.02 ? 1 : 0)}` : '';
export const amount = (value: Maybe, unit: string, digits = 0): string =>
  typeof value === 'number' ? `${value.toLocaleString('en', { maximumFractionDigits: digits })} ${unit}`.trim() : NONE;

/** In the browser's zone. */
export const dateTime = (time: string | number): string =>
  new Date(time).toLocaleString('sv', { dateStyle: 'short', timeStyle: 'short' });

export function ago(time: string | null | undefined): string {
  if (!time) return 'never';
  const minutes = (Date.now() - Date.parse(time)) / 60_000;
  if (minutes < 1) return 'just now';
  return minutes < 90
    ? `${Math.round(minutes)} min ago`
    : minutes < 2880
      ? `${Math.round(minutes / 60)} h ago`
      : `${Math.round(minutes / 1440)} days ago`;
}

export const isStale = (time: string): boolean => Date.now() - Date.parse(time) > DAY_MS;

/** CELL_SELF_DISCHARGE → "Cell self discharge". */
export const words = (name: string): string =>
  (name[0] + name.slice(1).toLowerCase().replaceAll('_', ' ')).replace(/\b(bms|soc|soh)\b/gi, (short) =>
    short.toUpperCase(),
  );
