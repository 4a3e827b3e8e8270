/** A moment at which SOC was known without counting. Charge is over rated capacity. */
export interface Anchor {
  charge: number;
  /** Variance that counting has gathered up to here. */
  chargeVariance: number;
  soc: number;
  socVariance: number;
  /** SOC error that a wrong resistance would cause. It cancels between two anchors under the same load. */
  loadError: number;
}

export interface CapacityMeasurement {
  ratio: number;
  sigma: number;
}

/** The anchors of one charge or discharge, and the pair of them that says most about capacity. */
export interface Swing {
  anchors: Anchor[];
  best: CapacityMeasurement | null;
}

const SHORTEST_SPAN = 0.15;
/** Charge moved against the swing's direction that starts a new swing. */
const REVERSAL = 0.1;
const SAME_PLACE = 0.01;
const MOST_ANCHORS = 80;
/** Gain error of a vehicle's current sensor. */
const COUNTING_SIGMA = 0.005;
const WIDEST_SIGMA = 0.3;

export const emptySwing = (): Swing => ({ anchors: [], best: null });

/**
 * Q = Δcharge/Δsoc, weighted as in total least squares: var(Q) = (var(Δcharge) + Q²·var(Δsoc))/Δsoc².
 * The weight takes Δsoc from the expected capacity, or pairs that err toward a wide span would be favoured.
 */
function measure(from: Anchor, to: Anchor, expectedRatio: number): CapacityMeasurement | null {
  const charge = to.charge - from.charge;
  const ratio = charge / (to.soc - from.soc);
  if (Math.abs(charge) < SHORTEST_SPAN || !(ratio > 0.2 && ratio < 2)) return null;
  const socVariance = from.socVariance + to.socVariance + (to.loadError - from.loadError) ** 2;
  const variance =
    (to.chargeVariance - from.chargeVariance + expectedRatio ** 2 * socVariance) * (expectedRatio / charge) ** 2;
  const sigma = Math.sqrt(Math.max(0, variance) + COUNTING_SIGMA ** 2);
  return sigma < WIDEST_SIGMA ? { ratio, sigma } : null;
}

function append(swing: Swing, anchor: Anchor, expectedRatio: number): void {
  for (const earlier of swing.anchors) {
    const measurement = measure(earlier, anchor, expectedRatio);
    if (measurement && measurement.sigma < (swing.best?.sigma ?? Infinity)) swing.best = measurement;
  }
  const last = swing.anchors.at(-1);
  const doubt = ({ socVariance, loadError }: Anchor): number => socVariance + loadError ** 2;
  if (!last || Math.abs(anchor.charge - last.charge) > SAME_PLACE) swing.anchors.push(anchor);
  else if (doubt(anchor) <= doubt(last)) swing.anchors[swing.anchors.length - 1] = anchor;
}

/** Adds an anchor. If that ends the swing, its measurement is returned and the next swing starts at the turn. */
export function extendSwing(swing: Swing, anchor: Anchor, expectedRatio: number): CapacityMeasurement | null {
  const { anchors, best } = swing;
  const reach = ({ charge }: Anchor): number => Math.abs(charge - anchors[0].charge);
  const turn = anchors.reduce(
    (farthest, other) => (reach(other) > reach(farthest) ? other : farthest),
    anchors.at(0) ?? anchor,
  );
  const hasTurned =
    anchors.length > 0 && (turn.charge - anchor.charge) * Math.sign(turn.charge - anchors[0].charge) > REVERSAL;
  const hasEnded = hasTurned || anchors.length >= MOST_ANCHORS;
  if (hasEnded) {
    Object.assign(swing, emptySwing());
    for (const kept of anchors.slice(hasTurned ? anchors.indexOf(turn) : -1)) append(swing, kept, expectedRatio);
  }
  append(swing, anchor, expectedRatio);
  return hasEnded ? best : null;
}
