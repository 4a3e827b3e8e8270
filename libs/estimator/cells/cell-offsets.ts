import type { ResistanceState } from './cell-resistance.js';
import { clamp } from '../math/interpolate.js';
import { median, robustSigma } from '../math/statistics.js';
import type { Pack } from '../spec/pack.js';
import type { Reading } from '../clean/reading.js';
import type { Electrical } from '../track/track.js';
import { HOUR_MS } from '../math/units.js';
import { pointState } from './offset-history.js';
import { UNSAVED, type Saved } from '../phase/saved.js';

/** A block of samples is averaged into one point. */
const BLOCK_SOC = 0.06;
const BLOCK_MS = HOUR_MS;
const SHORTEST_BLOCK_MS = 600_000;
const FIRST_BLOCK_SAMPLES = 3;
/** What averaging cannot remove: resolution and drift of the measuring channel, and unequal polarization. */
const CHANNEL_ERROR_V = 0.0015;
const LOAD_ERROR_SHARE = 0.06;
/** A cell whose voltage falls onto a plateau could be anywhere on it; no more than this is read into it. */
const FLATTER_BY = 1.6;
/** Per unit of SOC and of nominal voltage. */
const TELLING_SLOPE_SHARE = 0.09;

const blockState = (saved: Saved) => ({
  startMs: saved.number(),
  lastMs: saved.number(),
  startSoc: saved.number(),
  samples: saved.number(0),
  weight: saved.number(0),
  soc: saved.number(0),
  overpotentialV: saved.number(0),
  deviationV: saved.float64s(),
  missingWeight: saved.float32s(),
});

const emptyBlock = (count: number): ReturnType<typeof blockState> =>
  Object.assign(blockState(UNSAVED), { deviationV: new Float64Array(count), missingWeight: new Float32Array(count) });

export const offsetsState = (saved = UNSAVED) => ({
  block: blockState(saved),
  /** Only the highest and lowest cell are read; the single offset is the lowest against the highest. */
  extremesOnly: saved.flag(),
  latest: saved.optional(pointState),
  /** The latest point that was sharp enough to tell SOC by. */
  sharpest: saved.optional(pointState),
  lowestOffset: saved.number(0),
  highestOffset: saved.number(0),
  spreadV: saved.number(),
  spreadSoc: saved.number(0),
});
export type OffsetsState = ReturnType<typeof offsetsState>;

/** Each cell's SOC against the median cell's, from its voltage at quiet moments. */
export class CellOffsets {
  hasNews = false;

  constructor(
    private readonly pack: Pack,
    private readonly state: OffsetsState,
  ) {}

  step(reading: Reading, electrical: Electrical, resistance: ResistanceState): void {
    const { state } = this;
    const { soc } = electrical;
    this.hasNews = false;
    // A gassing cell's voltage says which one filled up first, not by how much.
    if (electrical.gassingErrorV > 0) return;
    const extremesOnly = reading.validCellCount < 2;
    const hasExtremes =
      this.pack.spec.cellsInSeries > this.pack.cellsPerReading && reading.cellMaxV >= reading.cellMinV;
    if (Number.isNaN(soc + reading.cellV) || !hasExtremes || (extremesOnly && state.block.deviationV.length > 1))
      return;
    const count = extremesOnly ? 1 : reading.cellCount;
    if (state.block.deviationV.length < count)
      Object.assign(state, offsetsState(), { block: emptyBlock(count), extremesOnly });
    const { startMs, startSoc, samples } = state.block;
    const ageMs = reading.timeMs - startMs;
    if (
      ageMs > BLOCK_MS ||
      (Math.abs(soc - startSoc) > BLOCK_SOC && ageMs > SHORTEST_BLOCK_MS) ||
      (!state.latest && samples >= FIRST_BLOCK_SAMPLES)
    )
      this.close(resistance);

    const { block } = state;
    const { overpotentialV } = electrical;
    // A changing load shows modules read at different instants; a steady one, their resistances.
    const unrestV =
      this.pack.chemistry.resistancesOhmAh[0] *
        Math.max(Math.abs(reading.cRate - reading.previousCRate), reading.roughnessC) +
      0.2 * Math.abs(overpotentialV);
    const weight = 1 / (1 + (unrestV / 0.003) ** 2);
    if (block.samples++ === 0) Object.assign(block, { startMs: reading.timeMs, startSoc: soc });
    block.lastMs = reading.timeMs;
    block.weight += weight;
    block.soc += weight * soc;
    block.overpotentialV += weight * overpotentialV;
    if (extremesOnly) {
      block.deviationV[0] += weight * (reading.cellMinV - reading.cellMaxV);
      return;
    }
    const { cellsV, cellMeanV: cellV, cellCount } = reading;
    const { deviationV, missingWeight } = block;
    for (let cell = 0; cell < deviationV.length; cell++) {
      const volts = cell < cellCount ? cellsV[cell] : NaN;
      if (Number.isNaN(volts)) missingWeight[cell] += weight;
      else deviationV[cell] += weight * (volts - cellV);
    }
  }

  private close({ loneExcess, sigma }: ResistanceState): void {
    const {
      state,
      pack: { circuit },
    } = this;
    const { block, extremesOnly } = state;
    state.block = emptyBlock(block.deviationV.length);
    const soc = clamp(block.soc / block.weight, 0, this.pack.chemistry.highestSoc);
    const overpotentialV = block.overpotentialV / block.weight;
    const deviationsV = block.deviationV.map((total, cell) => {
      const weight = block.weight - block.missingWeight[cell];
      return weight > 0.5 * block.weight
        ? total / weight -
            (!extremesOnly && loneExcess[cell] > 0.1 + 2 * sigma[cell] ? loneExcess[cell] * overpotentialV : 0)
        : NaN;
    });
    const centreV = extremesOnly ? 0 : median(deviationsV);
    const ocvV = circuit.ocvV(soc);
    const errorV = Math.hypot(
      CHANNEL_ERROR_V,
      (extremesOnly ? 3 : 1) * LOAD_ERROR_SHARE * overpotentialV,
      0.003 / Math.sqrt(block.weight),
    );
    const slopeV = (circuit.ocvV(soc + 0.03) - circuit.ocvV(soc - 0.03)) / 0.06;
    const offsets = deviationsV.map((volts) => {
      const mostOffset = Math.min(1, (FLATTER_BY * Math.abs(volts - centreV)) / slopeV);
      return clamp(circuit.socAt(ocvV + volts - centreV) - soc, -mostOffset, mostOffset);
    });
    const point = {
      timeMs: block.lastMs,
      soc,
      sigma: Math.max(errorV / slopeV, circuit.socError(ocvV, errorV)),
      slopeV,
      offsets: new Float32Array(offsets),
    };
    const knownV = deviationsV.filter((volts) => !Number.isNaN(volts));
    if (knownV.length === 0) return;
    state.spreadV = extremesOnly ? -knownV[0] : Math.max(...knownV) - Math.min(...knownV);
    state.latest = point;
    this.hasNews = true;
    // On a flat stretch of the curve a few millivolts of channel offset would pass for many points of SOC.
    if (slopeV < TELLING_SLOPE_SHARE * this.pack.chemistry.nominalV || point.sigma > 0.02) return;
    const known = offsets.filter((offset) => !Number.isNaN(offset));
    state.sharpest = point;
    state.spreadSoc = extremesOnly ? 0 : robustSigma(offsets);
    state.lowestOffset = extremesOnly ? known[0] / 2 : Math.min(0, ...known);
    state.highestOffset = extremesOnly ? -known[0] / 2 : Math.max(0, ...known);
  }
}
