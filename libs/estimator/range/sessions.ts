import { orElse, orNull } from '../math/statistics.js';
import type { Reading } from '../readings/reading.js';

/** A drive or a charge. */
export interface Session {
  kind: 'DRIVE' | 'CHARGE';
  startMs: number;
  endMs: number;
  /** Drawn on a drive, net of braking; taken in on a charge. */
  energyKwh: number;
  distanceKm: number;
  startSoc: number | null;
  endSoc: number | null;
  peakTemperatureC: number | null;
  /** Charge moved, over rated capacity. */
  charge: number;
}

/** A pause this long ends a session. */
const PAUSE_MS = 600_000;
/** Shorter charging within a drive is braking. */
const CHARGE_TAKES_MS = 90_000;
/** A parked vehicle's electronics stay under this C-rate. */
const IDLE_C = 0.03;

export const isWorthKeeping = (session: Session): boolean => session.charge >= 0.01 || session.distanceKm >= 1;

const initialState = () => ({ open: null as Session | null, chargingSinceMs: NaN });

export class SessionFinder {
  readonly state = initialState();

  /** Returns the session that this sample ends, if any. */
  step(reading: Reading, energyKwh: number, soc: number): Session | null {
    const { state } = this;
    const { timeMs, operatingState } = reading;
    const before = state.open;
    const isMoving = reading.speedKph > 0 || reading.distanceKm > 0;
    state.chargingSinceMs = operatingState === 'CHARGE' && !isMoving ? orElse(state.chargingSinceMs, timeMs) : NaN;
    let kind: Session['kind'] | null = isMoving || reading.cRate < -IDLE_C ? 'DRIVE' : null;
    if (!Number.isNaN(state.chargingSinceMs))
      kind =
        before?.kind === 'DRIVE' && timeMs - before.endMs < PAUSE_MS && timeMs - state.chargingSinceMs < CHARGE_TAKES_MS
          ? null
          : 'CHARGE';
    const hasEnded = before !== null && (timeMs - before.endMs > PAUSE_MS || (kind !== null && kind !== before.kind));
    if (hasEnded) state.open = null;
    if (kind)
      state.open ??= {
        kind,
        startMs: timeMs,
        endMs: timeMs,
        energyKwh: 0,
        distanceKm: 0,
        startSoc: orNull(soc),
        endSoc: null,
        peakTemperatureC: null,
        charge: 0,
      };
    const { open } = state;
    if (open && (kind || reading.cRate < 0 === (open.kind === 'DRIVE'))) {
      const sign = open.kind === 'DRIVE' ? -1 : 1;
      open.energyKwh += sign * energyKwh;
      open.charge += sign * reading.chargeMoved;
      open.distanceKm += reading.distanceKm;
      if (reading.temperatureMaxC > (open.peakTemperatureC ?? -Infinity))
        open.peakTemperatureC = reading.temperatureMaxC;
      if (kind) {
        open.endMs = timeMs;
        open.endSoc = orNull(soc);
      }
    }
    return hasEnded && isWorthKeeping(before) ? before : null;
  }
}
