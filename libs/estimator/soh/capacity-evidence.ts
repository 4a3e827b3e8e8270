import { absorb, beliefOf, copyOf, type Belief } from '../math/linear-filter.js';
import { emptySwing, extendSwing, type Anchor, type CapacityMeasurement, type Swing } from './swing.js';

/** Anchors closer than this in charge or time are averaged into one. */
const WINDOW_CHARGE = 0.02;
const WINDOW_MS = 600_000;
/** Forgetting: how far capacity and its rate of fade may wander in one equivalent full cycle. */
const WANDER_PER_CYCLE = 0.003;
const FADE_WANDER_PER_CYCLE = 0.0001;
const FADE_SIGMA_PER_CYCLE = 0.001;
/** The share of a measurement's error that comes back in the next one, and so never averages out. */
const REPEATING_SHARE = 0.7;

interface Window {
  startMs: number;
  startCharge: number;
  weight: number;
  total: Anchor;
}

/** What one kind of anchor says about capacity. */
export interface CapacityEvidence {
  window: Window | null;
  swing: Swing;
  /** Capacity ratio, and its change per equivalent full cycle, from the finished swings. */
  belief: Belief;
  atCycles: number;
  repeatingSigma: number;
  count: number;
  /** The same with the unfinished swing included. */
  current: { ratio: number; sigma: number; fadePerCycle: number; fadeSigma: number; count: number };
}

export function startEvidence(ratio: number, sigma: number, fadePerCycle: number): CapacityEvidence {
  return {
    window: null,
    swing: emptySwing(),
    belief: beliefOf([ratio, fadePerCycle], [sigma, FADE_SIGMA_PER_CYCLE]),
    atCycles: 0,
    repeatingSigma: 0,
    count: 0,
    current: { ratio, sigma, fadePerCycle, fadeSigma: FADE_SIGMA_PER_CYCLE, count: 0 },
  };
}

type Knowledge = Pick<CapacityEvidence, 'belief' | 'atCycles' | 'repeatingSigma' | 'count'>;

function learn(known: Knowledge, measurement: CapacityMeasurement | null, cycles: number): Knowledge {
  const belief = copyOf(known.belief);
  const {
    mean,
    covariance: [level, fade],
  } = belief;
  const step = cycles - known.atCycles;
  mean[0] += step * mean[1];
  level[0] += step * (2 * level[1] + step * fade[1] + WANDER_PER_CYCLE ** 2);
  fade[0] = level[1] += step * fade[1];
  fade[1] += step * FADE_WANDER_PER_CYCLE ** 2;
  if (!measurement) return { belief, atCycles: cycles, repeatingSigma: known.repeatingSigma, count: known.count };
  // One wild measurement moves the figure no further than a two-sigma one would.
  const variance = Math.max(measurement.sigma ** 2, (measurement.ratio - mean[0]) ** 2 / 4 - level[0]);
  const gain = level[0] / (level[0] + variance);
  absorb(belief, [1, 0], measurement.ratio, variance);
  const repeatingSigma = known.repeatingSigma + gain * (REPEATING_SHARE * measurement.sigma - known.repeatingSigma);
  return { belief, atCycles: cycles, repeatingSigma, count: known.count + 1 };
}

function closeWindow(evidence: CapacityEvidence, cycles: number): void {
  if (!evidence.window) return;
  const { total, weight } = evidence.window;
  evidence.window = null;
  const anchor = {
    charge: total.charge / weight,
    chargeVariance: total.chargeVariance / weight,
    soc: total.soc / weight,
    socVariance: total.socVariance / weight,
    loadError: total.loadError / weight,
  };
  const finished = extendSwing(evidence.swing, anchor, Math.max(0.2, evidence.current.ratio));
  if (finished) Object.assign(evidence, learn(evidence, finished, cycles));
  const {
    belief: { mean, covariance },
    repeatingSigma,
    count,
  } = learn(evidence, evidence.swing.best, cycles);
  evidence.current = {
    ratio: mean[0],
    sigma: Math.sqrt(covariance[0][0] + repeatingSigma ** 2),
    fadePerCycle: mean[1],
    fadeSigma: Math.sqrt(covariance[1][1]),
    count,
  };
}

export function observeAnchor(evidence: CapacityEvidence, anchor: Anchor, timeMs: number, cycles: number): void {
  const open = evidence.window;
  if (open && (Math.abs(anchor.charge - open.startCharge) > WINDOW_CHARGE || timeMs - open.startMs > WINDOW_MS))
    closeWindow(evidence, cycles);
  const window = (evidence.window ??= {
    startMs: timeMs,
    startCharge: anchor.charge,
    weight: 0,
    total: { charge: 0, chargeVariance: 0, soc: 0, socVariance: 0, loadError: 0 },
  });
  // Errors within a window are alike, so its sharpest moments should speak for it.
  const weight = 1 / (anchor.socVariance + anchor.loadError ** 2) ** 2;
  window.weight += weight;
  window.total.charge += weight * anchor.charge;
  window.total.chargeVariance += weight * anchor.chargeVariance;
  window.total.soc += weight * anchor.soc;
  window.total.socVariance += weight * anchor.socVariance;
  window.total.loadError += weight * anchor.loadError;
}

/** Charge went uncounted: no pair of anchors may span this moment. */
export function breakCount(evidence: CapacityEvidence, cycles: number): void {
  closeWindow(evidence, cycles);
  if (evidence.swing.best) Object.assign(evidence, learn(evidence, evidence.swing.best, cycles));
  evidence.swing = emptySwing();
}
