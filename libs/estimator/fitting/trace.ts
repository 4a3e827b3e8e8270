import { CellScreen } from '../clean/cell-screen.js';
import { cleanState } from '../clean/clean.js';
import { Cleaner } from '../clean/cleaner.js';
import { FIRST_BRANCH, REFERENCE_C } from '../model/circuit.js';
import { InputError } from '../input/input-error.js';
import { mean, orElse, sum } from '../math/statistics.js';
import type { Pack } from '../spec/pack.js';
import { HeatDoubt } from '../clean/heat-doubt.js';
import { Timeline } from '../clean/timeline.js';
import type { LabLog } from './lab-log.js';
import { surveyCells } from '../clean/cell-survey.js';

export interface TracePoint {
  elapsedS: number;
  cRate: number;
  cellV: number;
  temperatureC: number;
  /** Since the log's start, over rated capacity. */
  charge: number;
  /** Charge that the tester's counter shows but the rows do not: a stretch left out of the log. */
  skippedCharge: number;
}

/** A lab log as the fit needs it. */
export interface Trace {
  name: string;
  points: TracePoint[];
  start: 'full' | 'empty' | 'between';
  startSoc: number;
  /** The share of its time in which the load keeps changing, as on the road. */
  liveliness: number;
  hasTemperature: boolean;
}

const FEWEST_ROWS = 20;
const SKIPPED_CHARGE = 0.003;
const FULL_FROM_SOC = 0.93;
const EMPTY_UP_TO_SOC = 0.02;

export function traceOf(log: LabLog, pack: Pack): Trace {
  // A lab log needs no doubts, and its long steady rows are no repeats.
  const state = cleanState();
  const { reading } = state;
  const timeline = new Timeline(pack, state.timeline);
  const heat = new HeatDoubt(pack, state.heat, state.screen);
  const cleaner = new Cleaner(pack, state.cleaner, new CellScreen(pack, state.screen), heat);
  const points: TracePoint[] = [];
  let counted = 0,
    elapsedS = 0,
    counterStart = NaN,
    skipped = 0;
  log.samples.forEach((sample, index) => {
    timeline.advance(sample, reading);
    cleaner.clean(sample, surveyCells(pack, sample.cellVoltagesV), reading);
    counted += reading.chargeMoved;
    elapsedS += reading.elapsedS;
    if (Number.isNaN(reading.cellV + reading.currentA)) return;
    const counter = (log.chargeAh?.[index] ?? NaN) / pack.spec.capacityAh;
    counterStart = orElse(counterStart, counter - counted);
    const unlogged = orElse(counter - counterStart - counted, skipped);
    const skippedCharge = Math.abs(unlogged - skipped) > SKIPPED_CHARGE ? unlogged - skipped : 0;
    points.push({
      elapsedS,
      cRate: reading.cRate,
      cellV: reading.cellV,
      temperatureC: reading.temperatureC,
      charge: counted + unlogged,
      skippedCharge,
    });
    skipped = unlogged;
    elapsedS = 0;
  });
  if (points.length < FEWEST_ROWS) {
    throw new InputError(
      `${log.name}: a fit needs at least ${FEWEST_ROWS} rows with a current and a voltage that suits ${pack.spec.cellsInSeries} ${pack.spec.chemistry} cells, and it has ${points.length}`,
    );
  }
  const firstTemperatureC = points.find((point) => !Number.isNaN(point.temperatureC))?.temperatureC;
  for (const point of points) point.temperatureC = orElse(point.temperatureC, firstTemperatureC ?? REFERENCE_C);
  const start = findStart(points[0], pack);
  if (start.start === 'full') closeCycle(points, pack);
  return {
    name: log.name,
    points,
    ...start,
    liveliness: livelinessOf(points),
    hasTemperature: firstTemperatureC !== undefined,
  };
}

function findStart({ cellV, cRate, temperatureC }: TracePoint, { circuit }: Pack): Pick<Trace, 'start' | 'startSoc'> {
  const soc = circuit.socAt(cellV - cRate * circuit.parametersAt(0.5, temperatureC)[FIRST_BRANCH]);
  if (soc >= FULL_FROM_SOC) return { start: 'full', startSoc: 1 };
  return soc <= EMPTY_UP_TO_SOC ? { start: 'empty', startSoc: 0 } : { start: 'between', startSoc: soc };
}

/** A gentle charge back to full must return what was drawn. Where the counter disagrees, the charge is rescaled. */
function closeCycle(points: TracePoint[], { circuit }: Pack): void {
  const deepest = points.reduce((lowest, point, at) => (point.charge < points[lowest].charge ? at : lowest), 0);
  const recharge = points.slice(deepest);
  const fullest = recharge.reduce((highest, point) => (point.charge > highest.charge ? point : highest));
  const bottom = points[deepest].charge;
  const isFullAgain = recharge.some(
    ({ cRate, cellV, temperatureC, charge }) =>
      cRate > 0 && cRate < 0.1 && temperatureC > 15 && circuit.socAt(cellV) >= 1 && charge > fullest.charge - 0.01,
  );
  if (!isFullAgain || bottom > -0.5 || fullest.charge - bottom < 0.3) return;
  const scale = -bottom / (fullest.charge - bottom);
  for (const point of recharge) point.charge = bottom + (point.charge - bottom) * scale;
}

function livelinessOf(points: TracePoint[]): number {
  let sinceStepS = Infinity;
  const lively = points.map(({ cRate, elapsedS }, index) => {
    sinceStepS = index > 0 && Math.abs(cRate - points[index - 1].cRate) > 0.05 ? 0 : sinceStepS + elapsedS;
    return sinceStepS < 30 ? Math.min(elapsedS, 60) : 0;
  });
  return mean(lively) / Math.max(1e-9, mean(points.map(({ elapsedS }) => Math.min(elapsedS, 60))));
}

/** Diffusion leaves this share of the capacity in a cell that a load of 1C has run to its cut-off. It grows by the root. */
const STRANDED_AT_1C = 0.08;
const LAST_CHARGE = 0.15;
const CHANGING_FROM = 0.1;

function strandedShare(points: TracePoint[], deepest: TracePoint): number {
  const last = points.filter(({ charge, cRate }) => charge < deepest.charge + LAST_CHARGE && cRate < 0);
  const loadC =
    sum(last.map(({ cRate, elapsedS }) => cRate ** 2 * elapsedS)) /
    sum(last.map(({ cRate, elapsedS }) => -cRate * elapsedS));
  return STRANDED_AT_1C * Math.max(0, Math.sqrt(Math.min(3, orElse(loadC, 0))) - Math.sqrt(1 / 20));
}

/** Capacity over the rated one, from the logs that run from full to empty. Null if none does. */
export function measureCapacity(traces: Trace[], { circuit }: Pack): number | null {
  const spans = traces.flatMap(({ start, points, liveliness }) => {
    if (start !== 'full') return [];
    const deepest = points.reduce((lowest, point) => (point.charge < lowest.charge ? point : lowest));
    // Under a heavy or cold load the voltage reaches its limit well before the cell is empty.
    const isEmpty = points.some(
      (point) => point.charge < deepest.charge + 0.01 && circuit.socAt(point.cellV) < EMPTY_UP_TO_SOC,
    );
    if (!isEmpty || deepest.charge >= -0.3) return [];
    const isGentle = points.every(({ cRate }) => cRate > -0.25);
    // A capacity is rated under a steady load, so only a changing one is corrected.
    const stranded = liveliness >= CHANGING_FROM ? strandedShare(points, deepest) : 0;
    return [{ span: -deepest.charge, stranded, isGentle }];
  });
  if (spans.length === 0) return null;
  const widest = Math.max(...spans.map(({ span }) => span));
  const gentle = spans.filter(({ span, isGentle }) => isGentle && span > 0.985 * widest);
  if (gentle.length > 0) return mean(gentle.map(({ span }) => span));
  const deep = spans.filter(({ span }) => span > 0.95 * widest);
  return Math.max(widest, mean(deep.map(({ span, stranded }) => span / (1 - stranded))));
}
