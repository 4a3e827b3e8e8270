import { orElse } from '../../math/statistics.js';
import { REST_C, type Reading } from '../../clean/reading.js';
import { times, UNSAVED, type Saved } from '../../phase/saved.js';

/** A dashboard shows 0 or 100 % from half a step before. */
const HALF_STEP = 0.005;
const OVERRUNS_REMEMBERED = 5;
/** A longer wait is a BMS that has missed something, and no part of its scale. */
const LONGEST_OVERRUN = 0.06;
/** The pack fades, so what it once held is forgotten by this much per unit of charge moved. */
const RANGE_FORGETTING = 0.005;

const overrunState = (saved: Saved) => ({ charge: saved.number(0), count: saved.number(0) });
const waitState = (saved: Saved) => ({
  end: saved.number(),
  charge: saved.number(),
  least: saved.number(),
  most: saved.number(),
});

/** How far a BMS's SOC has been followed by the count, and how much charge moves while it waits at 0 or 100 %. */
export const reachState = (saved = UNSAVED) => ({
  /** The widest range that one unbroken count has spanned, and that of the present count. */
  widest: { lowest: saved.number(0), highest: saved.number(0) },
  run: { lowest: saved.number(1), highest: saved.number(0) },
  overruns: times(2, saved, overrunState),
  wait: saved.optional(waitState),
});
export type BmsReach = ReturnType<typeof reachState>;

const waitedCharge = ({ wait }: BmsReach): number => (wait ? Math.max(0, wait.most - wait.least - HALF_STEP) : 0);
const overrunOf = (reach: BmsReach): number => (waitedCharge(reach) > LONGEST_OVERRUN ? 0 : waitedCharge(reach));

function endWait(reach: BmsReach): void {
  if (!reach.wait) return;
  // A wait in which nothing moved was not watched.
  if (reach.wait.most > reach.wait.least) {
    const overrun = reach.overruns[reach.wait.end];
    overrun.count = Math.min(overrun.count + 1, OVERRUNS_REMEMBERED);
    overrun.charge += (overrunOf(reach) - overrun.charge) / overrun.count;
  }
  reach.wait = null;
}

export function breakRun(reach: BmsReach): void {
  endWait(reach);
  reach.run = { lowest: 1, highest: 0 };
}

/** `moved` is the count since the BMS's last reading. Returns whether this one still shows where the pack is. */
export function follow(reach: BmsReach, { bmsSoc, cRate }: Reading, moved: number): boolean {
  const { run, widest } = reach;
  const forgotten = RANGE_FORGETTING * Math.abs(orElse(moved, 0));
  widest.lowest = Math.min(widest.lowest + forgotten, widest.highest);
  run.lowest = Math.min(run.lowest + forgotten, bmsSoc);
  run.highest = Math.max(run.highest, bmsSoc);
  if (run.highest - run.lowest > widest.highest - widest.lowest) Object.assign(widest, run);
  const { wait } = reach;
  if (wait?.end !== bmsSoc) {
    endWait(reach);
    if (bmsSoc === 0 || bmsSoc === 1) reach.wait = { end: bmsSoc, charge: 0, least: 0, most: 0 };
    // A wait's start is not known to be the end of the scale unless the count has come to it.
    return !reach.wait || run.highest > run.lowest;
  }
  if (Math.abs(cRate) >= REST_C && !Number.isNaN(moved)) wait.charge += moved;
  wait.least = Math.min(wait.least, wait.charge);
  wait.most = Math.max(wait.most, wait.charge);
  return run.highest > run.lowest && waitedCharge(reach) === 0;
}

/** The charge beyond both ends of the scale. The first wait at an end counts while it lasts. */
export const chargeBeyond = (reach: BmsReach): number =>
  reach.overruns.reduce(
    (total, { charge, count }, end) => total + (count === 0 && reach.wait?.end === end ? overrunOf(reach) : charge),
    0,
  );
