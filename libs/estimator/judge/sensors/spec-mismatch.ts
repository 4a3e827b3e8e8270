import { COUNT_TOLERANCE } from '../../clean/cells-total.js';
import { CHEMISTRIES } from '../../model/chemistries/index.js';
import { CHEMISTRY_NAMES } from '../../model/chemistry.js';
import { orElse } from '../../math/statistics.js';
import { isPresent, plausiblePackV } from '../../clean/plausibility.js';
import { REST_C } from '../../clean/reading.js';
import { hasGuessedCells } from '../../spec/size.js';
import { streakState, persists } from '../debounce.js';
import { detector, type Sees } from '../detector.js';
import { guessedCellsAdvice } from '../wording.js';
import type { Saved } from '../../phase/saved.js';

type Seen = Sees<'pack' | 'reading' | 'sample' | 'verdict' | 'alerts'>;

/** The cells' voltages contradict the spec, so nothing estimated from them can be trusted. */
const WRONG_CHEMISTRY = 'spec';
/** Only the number of cells is off; what is estimated per cell still holds. */
const WRONG_COUNT = 'spec-cell-count';

/** Sooner than any limit alert, which it has to forestall. */
const CHEMISTRY_PATIENCE = { samples: 2, seconds: 0 };
const COUNT_PATIENCE = { samples: 10, seconds: 60 };
/** A pack whose voltages fit the spec for this many samples has faults, not a wrong spec. */
const SAMPLES_TO_CONFIRM = 200;
/** No cell delivers this much charge while its voltage says empty. */
const CHARGE_WHILE_EMPTY = 0.3;
const PLATEAU_SHARE = 0.97;
/** A cell of a lower chemistry does not stand this high for several samples, unless it is being charged. */
const BEYOND_OTHER_CHEMISTRIES_SOC = 0.55;
const HIGH_SAMPLES = 5;

const mismatchState = (saved: Saved) => ({
  fittingSamples: saved.number(0),
  drawnWhileEmpty: saved.number(0),
  highSamples: saved.number(0),
  plateauV: saved.number(0),
  mostCells: saved.number(0),
  wrongChemistry: streakState(saved),
  wrongCount: streakState(saved),
});
type MismatchState = ReturnType<typeof mismatchState>;

/** The voltage of one cell as the spec would have it, before any cleaning. */
function claimedCellV({ pack, sample, reading }: Seen): number {
  if (!Number.isNaN(reading.cellV)) return reading.cellV;
  return plausiblePackV(sample.voltageV) / pack.spec.cellsInSeries;
}

function contradictsChemistry(state: MismatchState, scene: Seen, cellV: number): boolean {
  const {
    pack: { circuit, chemistry },
    reading,
  } = scene;
  // A limit that a user has tightened says nothing about the chemistry; one that was widened does.
  const limits = {
    cellMinV: Math.min(chemistry.safeArea.cellMinV, scene.pack.limits.cellMinV),
    cellMaxV: Math.max(chemistry.safeArea.cellMaxV, scene.pack.limits.cellMaxV),
  };
  state.drawnWhileEmpty =
    cellV < circuit.ocvV(0.04) && reading.cRate > -1 ? state.drawnWhileEmpty - reading.chargeMoved : 0;
  // A worn or cold cell sags as far under load, but it comes from high up, or it goes on falling.
  if (cellV > circuit.ocvV(BEYOND_OTHER_CHEMISTRIES_SOC) && reading.cRate < REST_C) state.highSamples++;
  if (state.drawnWhileEmpty < CHARGE_WHILE_EMPTY / 3) state.plateauV = cellV;
  const isOnPlateau = cellV > Math.max(limits.cellMinV, PLATEAU_SHARE * state.plateauV);
  if (state.drawnWhileEmpty > CHARGE_WHILE_EMPTY && isOnPlateau && state.highSamples < HIGH_SAMPLES) return true;
  const isHigh = cellV > limits.cellMaxV;
  if (!isHigh && cellV >= limits.cellMinV) {
    state.fittingSamples++;
    return false;
  }
  // LFP and the 4.2 V chemistries overlap, so a wrong one of them may fit for long.
  const suitsOtherLithium =
    isHigh && cellV < CHEMISTRIES.NMC.safeArea.cellMaxV && limits.cellMaxV < 4 && chemistry.nominalV > 3;
  if (suitsOtherLithium) return reading.cRate < (state.fittingSamples > 0 ? -5 * REST_C : REST_C);
  const isFarOff = cellV > 1.15 * limits.cellMaxV || cellV < 0.7 * limits.cellMinV;
  const isGuessed = Number.isNaN(reading.cellMinV) && Number.isNaN(reading.cellMaxV);
  return (
    state.fittingSamples < (isGuessed ? 1 : SAMPLES_TO_CONFIRM) &&
    (isFarOff || (isGuessed && cellV > 1.08 * limits.cellMaxV)) &&
    (state.fittingSamples === 0 || !isGuessed)
  );
}

function countedCells(state: MismatchState, { pack, reading, sample }: Seen): number {
  state.mostCells = Math.max(state.mostCells, reading.validCellCount > 0 ? reading.cellCount : 0);
  if (reading.validCellCount > 0) return state.mostCells * pack.cellsPerReading;
  const byVoltage = isPresent(sample.voltageV) ? (2 * reading.packV) / (reading.cellMinV + reading.cellMaxV) : NaN;
  if (Number.isNaN(byVoltage) || reading.cellMaxV - reading.cellMinV > 0.1) return NaN;
  return Math.abs(byVoltage / pack.spec.cellsInSeries - 1) > COUNT_TOLERANCE
    ? Math.round(byVoltage)
    : pack.spec.cellsInSeries;
}

const ACTION = 'Correct the pack spec; the stored telemetry is then analysed again.';

export const specMismatch = detector({
  start: mismatchState,
  observe(state, scene: Seen) {
    const {
      pack: { spec, chemistry },
      reading,
      alerts,
      verdict,
    } = scene;
    const cellV = claimedCellV(scene);
    if (Number.isNaN(cellV) || verdict.isBurning) return;
    const isWrong = contradictsChemistry(state, scene, cellV);
    if (persists(state.wrongChemistry, isWrong, reading, CHEMISTRY_PATIENCE) && !verdict.hasWrongChemistry) {
      verdict.hasWrongChemistry = true;
      state.fittingSamples = 0;
      const suits = CHEMISTRY_NAMES.filter(
        (name) =>
          name !== spec.chemistry && cellV > CHEMISTRIES[name].ocv[2][1] && cellV < CHEMISTRIES[name].safeArea.cellMaxV,
      );
      alerts.clear('SENSOR_FAULT', WRONG_COUNT);
      alerts.raise({
        kind: 'SENSOR_FAULT',
        subject: WRONG_CHEMISTRY,
        severity: 'WARNING',
        value: cellV,
        expected: chemistry.nominalV,
        unit: 'V',
        sinceMs: state.wrongChemistry.sinceMs,
        observation: `The spec says ${spec.cellsInSeries} ${spec.chemistry} cells, but the data shows ${cellV.toFixed(2)} V a cell${suits.length > 0 ? `, which suits ${suits.join(', ')}` : ''}; estimates and cell alerts are withheld`,
        action: guessedCellsAdvice(scene.pack) + ACTION,
      });
      return;
    }
    if (verdict.hasWrongChemistry) {
      // A wrong chemistry fits part of the time, so only a long run of the right voltages clears the alert.
      if (isWrong) state.fittingSamples = 0;
      const isTypical = cellV > scene.pack.circuit.ocvV(0.1) && cellV < scene.pack.circuit.ocvV(0.95);
      if (isTypical && state.fittingSamples >= SAMPLES_TO_CONFIRM / 10) {
        verdict.hasWrongChemistry = false;
        alerts.clear('SENSOR_FAULT', WRONG_CHEMISTRY);
      }
      return;
    }
    const counted = countedCells(state, scene);
    // A count that was worked out from the nominal voltage was never claimed to be exact.
    const isNear = hasGuessedCells(spec) && Math.abs(counted / spec.cellsInSeries - 1) <= COUNT_TOLERANCE;
    const count = isNear ? spec.cellsInSeries : counted;
    if (count === spec.cellsInSeries) alerts.clear('SENSOR_FAULT', WRONG_COUNT);
    if (
      persists(state.wrongCount, orElse(count, spec.cellsInSeries) !== spec.cellsInSeries, reading, COUNT_PATIENCE) &&
      !alerts.active('SENSOR_FAULT', WRONG_COUNT)
    ) {
      alerts.raise({
        kind: 'SENSOR_FAULT',
        subject: WRONG_COUNT,
        severity: 'WARNING',
        value: count,
        expected: spec.cellsInSeries,
        unit: 'cells',
        sinceMs: state.wrongCount.sinceMs,
        observation: `The spec says ${spec.cellsInSeries} cells in series, but the data shows ${count}`,
        action: guessedCellsAdvice(scene.pack) + ACTION,
      });
    }
  },
});
