import type { Reading } from '../../readings/reading.js';
import { noStreak, persists, type Streak } from '../debounce.js';
import type { Detector, Scene } from '../detector.js';
import { TEN_MINUTES } from '../threshold.js';
import { cellName } from '../wording.js';

/** A rise that no load explains, counted once the pack is this hot. */
const RISE_K = 12;
const RISE_WINDOW_MS = 60_000;
const RISE_COUNTS_FROM_C = 55;
/** One cell this far under the rest has collapsed, as a share of its nominal voltage. */
const COLLAPSE_SHARE = 0.25;
const WARM_K = 10;

interface RunawayState {
  /** The lowest maximum of this window and of the one before. */
  windowStartMs: number;
  coolestC: number;
  coolestBeforeC: number;
  previousC: number;
  usualValidCells: number;
  wasAlarming: boolean;
  calm: Streak;
}

/** A burning pack loses voltages, or shows wild ones. */
function voltagesFail({ pack, reading, screen }: Scene, usualValidCells: number): boolean {
  const hasCollapse = reading.cellMaxV - reading.cellMinV > COLLAPSE_SHARE * pack.chemistry.nominalV;
  const hasStep = screen.state.suspects.some(
    ({ away, sizeV }) => away && Math.abs(sizeV) > COLLAPSE_SHARE * pack.chemistry.nominalV,
  );
  return hasCollapse || hasStep || (reading.cellCount > 0 && reading.validCellCount < usualValidCells);
}

/** One probe leaps while every other probe and every voltage stays as it was. */
function isLoneLeap(reading: Reading, previousC: number): boolean {
  const warmProbes = reading.probesC
    .subarray(0, reading.probeCount)
    .filter((celsius) => celsius > previousC + WARM_K).length;
  return reading.probeCount > 2 && warmProbes === 1 && reading.validCellCount > 0 && previousC < RISE_COUNTS_FROM_C;
}

export const thermalRunaway: Detector<RunawayState> = {
  start: () => ({
    windowStartMs: -Infinity,
    coolestC: Infinity,
    coolestBeforeC: Infinity,
    previousC: NaN,
    usualValidCells: 0,
    wasAlarming: false,
    calm: noStreak(),
  }),
  observe(state, scene) {
    const { pack, reading, alerts } = scene;
    const hottestC = reading.temperatureMaxC;
    if (Number.isNaN(hottestC)) return;
    if (reading.timeMs - state.windowStartMs > RISE_WINDOW_MS / 2) {
      state.coolestBeforeC = reading.timeMs - state.windowStartMs > 2 * RISE_WINDOW_MS ? Infinity : state.coolestC;
      state.coolestC = Infinity;
      state.windowStartMs = reading.timeMs;
    }
    state.coolestC = Math.min(state.coolestC, hottestC);
    const { previousC } = state;
    state.previousC = hottestC;
    if (hottestC < Math.min(RISE_COUNTS_FROM_C, pack.limits.runawayC)) {
      state.wasAlarming = false;
      state.usualValidCells = reading.validCellCount;
      if (persists(state.calm, true, reading, TEN_MINUTES)) alerts.clear('THERMAL_RUNAWAY');
      return;
    }
    state.calm.count = 0;
    const riseK = hottestC - Math.min(state.coolestC, state.coolestBeforeC);
    const hasFailedVoltages = voltagesFail(scene, state.usualValidCells);
    const isAlarming =
      hottestC >= pack.limits.runawayC ||
      riseK >= RISE_K ||
      (hasFailedVoltages && hottestC > pack.limits.dischargeMaxC);
    // The only wait: a lone probe's leap must show in a second sample.
    const isBelieved = state.wasAlarming || hasFailedVoltages || !isLoneLeap(reading, previousC);
    state.wasAlarming = isAlarming;
    if (!isAlarming || !isBelieved) return;
    const cell =
      reading.cellV - reading.cellMinV > COLLAPSE_SHARE * pack.chemistry.nominalV ? reading.lowestCell : null;
    const signs = [
      riseK >= RISE_K && `, up ${riseK.toFixed(0)} °C within a minute`,
      hasFailedVoltages &&
        (cell ? `, and ${cellName(pack, cell).toLowerCase()} has collapsed` : ', and cell voltages are failing'),
    ];
    alerts.raise({
      kind: 'THERMAL_RUNAWAY',
      severity: 'CRITICAL',
      cell,
      value: hottestC,
      expected: pack.limits.dischargeMaxC,
      unit: '°C',
      sinceMs: reading.timeMs,
      observation: `Thermal runaway: the pack is at ${hottestC.toFixed(0)} °C against a limit of ${pack.limits.dischargeMaxC} °C${signs.filter(Boolean).join('')}`,
      action: 'Get people away from the vehicle and call the fire service.',
    });
  },
};
