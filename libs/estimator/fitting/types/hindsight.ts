import type { SteadyReading } from '../../learn/capacity/steady-load.js';

/** A pack's health at one age. `sigma` is infinite where it was never measured. */
export interface Mark {
  /** Since the log's start. */
  cycles: number;
  soh: number;
  sigma: number;
  /** The BMS's capacity over the true one. */
  bmsStretch: number;
}

/** A cleaned sample, and what hindsight says of the pack at that time. */
export interface Point extends SteadyReading {
  timeMs: number;
  elapsedS: number;
  isCharging: boolean;
  temperatureC: number;
  speedKph: number;
  odometerKm: number;
  bmsSoc: number;
  /** Where the stock model had the pack on its curve. */
  place: number;
  placeSigma: number;
  mark: Mark;
  /** In the pack's window. */
  soc: number;
}

/** A capacity is known once the charge or discharge after it has ended, and no better than within this many cycles. */
const LEAD_CYCLES = 0.25;
const HORIZON_CYCLES = 30;
const AS_SURE = 1.15;
/** A count is carried this far before it is placed anew. */
const LONGEST_COUNT = 1.2;
const BMS_SIGMA = 0.02;
const USABLE_SIGMA = 0.08;

export const isMeasured = ({ sigma }: Mark): boolean => sigma < USABLE_SIGMA;

/** Gives each mark the earliest later estimate that is about as sure as they get. */
export function withHindsight(marks: Mark[]): void {
  marks.forEach((mark, index) => {
    const later: Mark[] = [];
    for (let at = index; at < marks.length && marks[at].cycles < mark.cycles + HORIZON_CYCLES; at++)
      if (marks[at].cycles >= mark.cycles + LEAD_CYCLES || at === marks.length - 1) later.push(marks[at]);
    const least = Math.min(...later.map(({ sigma }) => sigma));
    const found = least < Infinity ? later.find(({ sigma }) => sigma <= AS_SURE * least) : later.at(-1);
    Object.assign(mark, found, { cycles: mark.cycles });
  });
}

/** Sets each point's SOC: counted along a stretch without gaps, and placed by the stretch's surest moments. */
export function placeInWindow(points: Point[], socAt: (place: number) => number): void {
  let [from, travel, counted, total, weight] = [0, 0, 0, 0, 0];
  const close = (to: number): void => {
    for (; from < to; from++) points[from].soc += total / weight;
    travel = counted = total = weight = 0;
  };
  points.forEach((point, index) => {
    const { isCounted, chargeMoved, mark, bmsSoc, place, placeSigma } = point;
    if (!isCounted || travel > LONGEST_COUNT) close(index);
    travel += Math.abs(chargeMoved);
    point.soc = counted += chargeMoved / mark.soh;
    const [soc, sigma] = Number.isNaN(bmsSoc)
      ? [socAt(place), placeSigma]
      : [1 - (1 - bmsSoc) * mark.bmsStretch, BMS_SIGMA];
    if (!(sigma < USABLE_SIGMA)) return;
    total += (soc - counted) / sigma ** 4;
    weight += 1 / sigma ** 4;
  });
  close(points.length);
}
