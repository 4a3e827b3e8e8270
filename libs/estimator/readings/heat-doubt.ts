import { orElse } from '../math/statistics.js';
import type { Pack } from '../pack.js';
import { HOUR_MS } from '../units.js';
import type { CellScreen } from './cell-screen.js';
import type { Reading } from './reading.js';

/** A fast rise counts as a runaway once the pack is this hot. */
export const RISE_COUNTS_FROM_C = 55;
/** One cell this far under the rest has collapsed, as a share of its nominal voltage. */
export const COLLAPSE_SHARE = 0.25;
/** Only a fire, or a probe's fault, lifts a reading this far from one sample to the next. */
const LEAP_K = 20;
const WARM_K = 10;
const WARMEST_WEATHER_C = 40;
/** What a digital probe gives after a reset, and on a failed read. */
const CODES_C = [85, 127];
/** A doubted reading that nothing has answered for this long, though samples came, is dropped. */
const LONGEST_DOUBT_MS = 600_000;

export interface DoubtedHeat {
  timeMs: number;
  celsius: number;
  /** The hottest reading before it; null if there was none. */
  beforeC: number | null;
  /** Other probes, which stayed cool. */
  isContradicted: boolean;
}

const initialState = { hottestC: NaN, coldestC: NaN, validCells: 0, doubted: null as DoubtedHeat | null, count: 0 };

/** Withholds a leap of the hottest probe that nothing else in the sample bears out, until the next one does. */
export class HeatDoubt {
  readonly state = { ...initialState };
  /** Whether the latest sample has lost voltages, or shows wild ones, as a burning pack does. */
  voltagesFail = false;

  constructor(
    private readonly pack: Pack,
    private readonly screen: CellScreen,
  ) {}

  /** Returns whether the reading's hottest temperature is doubted. */
  doubts(reading: Reading): boolean {
    const { state } = this;
    const { temperatureMaxC: hottestC, timeMs } = reading;
    if (Number.isNaN(hottestC)) {
      if (state.doubted && timeMs - state.doubted.timeMs > LONGEST_DOUBT_MS) state.doubted = null;
      return false;
    }
    const isHot = hottestC >= Math.min(RISE_COUNTS_FROM_C, this.pack.limits.runawayC);
    this.voltagesFail = isHot && this.hasFailingVoltages(reading);
    const beforeC = orElse(state.hottestC, reading.temperatureMinC);
    const hasLeapt =
      isHot && (hottestC - beforeC > LEAP_K || (CODES_C.includes(hottestC) && Number.isNaN(state.hottestC)));
    if (hasLeapt && !this.confirms(reading) && !this.voltagesFail && !this.isSpreading(reading)) {
      const isContradicted = reading.validProbeCount > 2;
      state.doubted = {
        timeMs,
        celsius: hottestC,
        beforeC: Number.isNaN(state.hottestC) ? null : state.hottestC,
        isContradicted,
      };
      state.count++;
      return true;
    }
    state.doubted = null;
    state.hottestC = hottestC;
    state.coldestC = reading.temperatureMinC;
    if (!isHot) state.validCells = reading.validCellCount;
    return false;
  }

  /** No fire holds one temperature for an hour: the same reading after a longer silence is the same glitch again. */
  private confirms({ timeMs, temperatureMaxC }: Reading): boolean {
    const { doubted } = this.state;
    return doubted !== null && (temperatureMaxC !== doubted.celsius || timeMs - doubted.timeMs < HOUR_MS);
  }

  /** The power-up that resets a probe also blanks cells, so blanks do not bear a probe's code out. */
  private hasFailingVoltages({ cellMinV, cellMaxV, cellCount, validCellCount, temperatureMaxC }: Reading): boolean {
    const collapseV = COLLAPSE_SHARE * this.pack.chemistry.nominalV;
    const hasStep = this.screen.state.suspects.some(({ away, sizeV }) => away && Math.abs(sizeV) > collapseV);
    const hasBlanks = cellCount > 0 && validCellCount < this.state.validCells && !CODES_C.includes(temperatureMaxC);
    return cellMaxV - cellMinV > collapseV || hasStep || hasBlanks;
  }

  /** A second probe has warmed too. One that shows the same code was reset with the first. */
  private isSpreading({ probesC, probeCount, temperatureMinC, temperatureMaxC, afterPause }: Reading): boolean {
    // Over a pause, the weather may have warmed them all.
    const leastC = afterPause ? WARMEST_WEATHER_C : -Infinity;
    const [hottestC, coldestC] = [Math.max(leastC, this.state.hottestC), Math.max(leastC, this.state.coldestC)];
    const isWarm = (celsius: number): boolean => celsius > hottestC + WARM_K && !CODES_C.includes(celsius);
    if (probeCount > 0) return probesC.subarray(0, probeCount).filter(isWarm).length > Number(isWarm(temperatureMaxC));
    return temperatureMinC > coldestC + WARM_K && temperatureMinC < temperatureMaxC;
  }
}
