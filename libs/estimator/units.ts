export const MINUTE_MS = 60_000;
export const HOUR_MS = 3_600_000;
export const DAY_MS = 86_400_000;
export const HOUR_S = 3600;
export const DAY_S = 86_400;
export const ZERO_CELSIUS_K = 273.15;

export const isoTime = (timeMs: number): string => new Date(timeMs).toISOString();
