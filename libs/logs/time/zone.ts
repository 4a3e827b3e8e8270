import { DateTime, Info } from 'luxon';
import { InputError } from '#estimator/input/input-error.js';
import { HOUR_MS, MINUTE_MS } from '#estimator/math/units.js';

/** Turns wall-clock times into UTC. In the hour that autumn repeats, the order in which they come decides. */
export interface ZoneConverter {
  toUtc: (wallMs: number) => number;
  rewind?: () => void;
}

export function zoneConverter(name: string): ZoneConverter {
  const zone = Info.normalizeZone(/^[+-]\d/.test(name) ? `UTC${name}` : name);
  if (!zone.isValid)
    throw new InputError(
      `--time-zone: "${name}" is neither a zone such as Europe/Berlin nor an offset such as +08:00.`,
    );
  let quarter = NaN,
    offsetsMs = [0],
    previousMs = -Infinity;
  const toUtc = (wallMs: number): number => {
    if (Number.isNaN(wallMs)) return NaN;
    if (Math.floor(wallMs / (HOUR_MS / 4)) !== quarter) {
      quarter = Math.floor(wallMs / (HOUR_MS / 4));
      offsetsMs = DateTime.fromMillis(wallMs, { zone: 'utc' })
        .setZone(zone, { keepLocalTime: true })
        .getPossibleOffsets()
        .map(({ offset }) => offset * MINUTE_MS);
    }
    const candidates = offsetsMs.map((offsetMs) => wallMs - offsetMs).sort((a, b) => a - b);
    return (previousMs = candidates.find((timeMs) => timeMs >= previousMs - 10 * MINUTE_MS) ?? candidates[0]);
  };
  return { toUtc, rewind: () => (previousMs = -Infinity) };
}
