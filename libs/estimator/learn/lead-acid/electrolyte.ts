import { FIRST_BRANCH } from '../../model/circuit.js';
import { orElse } from '../../math/statistics.js';
import type { Pack } from '../../spec/pack.js';
import type { Reading } from '../../clean/reading.js';
import type { Electrical } from '../../track/track.js';
import { HOUR_MS, HOUR_S } from '../../math/units.js';
import { estimateGravity, type GravityInputs } from './gravity-network.js';
import { expectedLife } from './life.js';
import { STOCK_GRAVITY_WEIGHTS } from './stock-weights.js';
import { aNumber, times, UNSAVED, type Layout } from '../../phase/saved.js';

const CELLS_PER_BLOCK = 6;
/** A hydrometer reading stands until this much charge has moved or this much time has passed. */
const MEASUREMENT_HOLD_SOC = 0.02;
const MEASUREMENT_HOLD_MS = 24 * HOUR_MS;

const inputsState: Layout<GravityInputs> = (saved) => ({
  runTimeH: saved.number(),
  cRate: saved.number(),
  cellV: saved.number(),
  temperatureC: saved.number(),
  resistanceOhmAh: saved.number(),
});

export const electrolyteState = (saved = UNSAVED) => ({
  specificGravity: saved.number(),
  inputs: saved.optional(inputsState),
  runTimeH: saved.number(0),
  measuredAtMs: saved.number(),
  movedSinceMeasured: saved.number(0),
  /** Gravity, OCV and resistance when the present hour of discharge began, and their slopes over the last one. */
  hourStart: saved.optional((start) => ({ runTimeH: start.number(), values: times(3, start, aNumber) })),
  slopesPerH: times(3, saved, (slope) => slope.number(0)),
});
export type ElectrolyteState = ReturnType<typeof electrolyteState>;

/** Specific gravity and expected life of a lead-acid pack. */
export class Electrolyte {
  constructor(
    private readonly pack: Pack,
    private readonly state: ElectrolyteState,
  ) {}

  get specificGravity(): number {
    return this.state.specificGravity;
  }

  get networkInputs(): GravityInputs | null {
    return this.state.inputs;
  }

  step(reading: Reading, electrical: Electrical): void {
    const { state, pack } = this;
    if (electrical.isFull) state.runTimeH = 0;
    if (reading.operatingState === 'DISCHARGE' && !reading.afterGap) state.runTimeH += reading.elapsedS / HOUR_S;
    state.movedSinceMeasured += reading.chargeMoved;
    if (!Number.isNaN(reading.specificGravity)) {
      Object.assign(state, {
        specificGravity: reading.specificGravity,
        measuredAtMs: reading.timeMs,
        movedSinceMeasured: 0,
      });
    }
    if (Number.isNaN(reading.cellV + electrical.soc)) return;
    const { parameters, temperatureC } = electrical;
    const resistanceOhmAh = electrical.fastScale * (parameters[FIRST_BRANCH] + parameters[FIRST_BRANCH + 1]);
    state.inputs = {
      runTimeH: state.runTimeH,
      cRate: reading.cRate,
      cellV: reading.cellV,
      temperatureC,
      resistanceOhmAh,
    };
    const isMeasured =
      reading.timeMs - state.measuredAtMs < MEASUREMENT_HOLD_MS &&
      Math.abs(state.movedSinceMeasured) < MEASUREMENT_HOLD_SOC;
    if (!isMeasured)
      state.specificGravity = estimateGravity(pack.circuit.model.gravityWeights ?? STOCK_GRAVITY_WEIGHTS, state.inputs);

    const values = [
      state.specificGravity,
      CELLS_PER_BLOCK * pack.circuit.ocvV(electrical.soc),
      (1000 * CELLS_PER_BLOCK * resistanceOhmAh) / pack.spec.capacityAh,
    ];
    const start = state.hourStart;
    const hours = state.runTimeH - (start?.runTimeH ?? NaN);
    if (start && hours >= 1)
      state.slopesPerH = values.map((value, index) => orElse((value - start.values[index]) / hours, 0));
    if (!(hours >= 0 && hours < 1) || reading.operatingState === 'CHARGE')
      state.hourStart = { runTimeH: state.runTimeH, values };
  }

  expectedLife(dischargedAh: number): number {
    const [gravityPerH, ocvVPerH, resistanceMohmPerH] = this.state.slopesPerH;
    return expectedLife(
      { dischargedAh, gravityPerH, ocvVPerH, resistanceMohmPerH },
      this.pack.circuit.model.lifeCoefficients,
    );
  }
}
