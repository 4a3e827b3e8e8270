import { clamp, evenSteps, interpolate } from '../../math/interpolate.js';
import { orElse, sum } from '../../math/statistics.js';
import { REFERENCE_C, type Circuit } from '../../model/circuit.js';
import type { SteadyCurve, TypeKnowledge } from '../../model/type-knowledge.js';
import { followSteadyLoad, steadyLoadState, type Direction } from '../../learn/capacity/steady-load.js';
import { isMeasured, type Point } from './hindsight.js';

interface Sighting {
  soh: number;
  logShare: number;
  weight: number;
}

const FEWEST_PASSAGES = 2;
const FEWEST_BANDS = 4;
const MOST_BANDS = 300;
const SOH_STEP = 0.05;
/** A band's share is fitted to the packs about this near in SOH, and its trend believed as they spread over this much. */
const NEAR_SOH = 0.06;
const TREND_SOH = 0.03;
/** A band's scatter starts from this, worth so many passages. */
const USUAL_SCATTER = { size: 0.12, count: 2 };
const UNSEEN_SCATTER = 1;

function sightingsOf(packs: Point[][], circuit: Circuit, bandV: number): Record<Direction, Map<number, Sighting[]>> {
  const all = { charge: new Map<number, Sighting[]>(), discharge: new Map<number, Sighting[]>() };
  for (const points of packs) {
    const [load, own] = [steadyLoadState(), [] as Sighting[]];
    let temperatureC = REFERENCE_C;
    for (const point of points) {
      temperatureC = orElse(point.temperatureC, temperatureC);
      followSteadyLoad(load, point, { circuit, bandV, temperatureC }, ({ direction, band, charge }) => {
        if (!isMeasured(point.mark) || band < 0) return;
        const sighting = { soh: point.mark.soh, logShare: Math.log(charge / point.mark.soh), weight: 1 };
        own.push(sighting);
        all[direction]
          .set(band, all[direction].get(band) ?? [])
          .get(band)
          ?.push(sighting);
      });
    }
    // A pack's passages share its oddities.
    for (const sighting of own) sighting.weight = own.length ** -0.5;
  }
  return all;
}

/** By local linear regression. Beyond the ages that were seen, the trend at the nearest goes on. */
function logShareAt(sightings: Sighting[], soh: number): number {
  const nearest = sightings.reduce((best, each) => (Math.abs(each.soh - soh) < Math.abs(best.soh - soh) ? each : best));
  const weights = sightings.map((each) => each.weight * Math.exp(-0.5 * ((each.soh - nearest.soh) / NEAR_SOH) ** 2));
  const meanOf = (valueOf: (sighting: Sighting) => number): number =>
    sum(sightings.map((each, index) => weights[index] * valueOf(each))) / sum(weights);
  const [meanSoh, meanShare] = [meanOf((each) => each.soh), meanOf((each) => each.logShare)];
  const slope =
    meanOf((each) => (each.soh - meanSoh) * (each.logShare - meanShare)) /
    (meanOf((each) => (each.soh - meanSoh) ** 2) + TREND_SOH ** 2);
  return meanShare + slope * (soh - meanSoh);
}

function curveOf(byBand: Map<number, Sighting[]>): SteadyCurve | undefined {
  const seen = [...byBand].filter(([, { length }]) => length >= FEWEST_PASSAGES).sort(([a], [b]) => a - b);
  if (seen.length < FEWEST_BANDS) return undefined;
  const bands = seen.map(([band]) => band);
  const steps = new Set(seen.flatMap(([, sightings]) => sightings.map(({ soh }) => Math.round(soh / SOH_STEP))));
  const [lowest, highest] = [Math.max(2, Math.min(...steps) - 1), Math.min(29, Math.max(...steps) + 1)];
  const sohGrid = evenSteps(lowest * SOH_STEP, highest * SOH_STEP, highest - lowest + 1).map(rounded);
  const shares = seen.map(([, sightings]) => sohGrid.map((soh) => clamp(logShareAt(sightings, soh), -30, 5)));
  const scatters = seen.map(([, sightings], index) => {
    const squares = sightings.map(({ soh, logShare }) => (logShare - interpolate(sohGrid, shares[index], soh)) ** 2);
    const { size, count } = USUAL_SCATTER;
    return Math.sqrt((sum(squares) + count * size ** 2) / (squares.length + count - 1));
  });
  const columns = Array.from(
    { length: Math.min(MOST_BANDS, bands[bands.length - 1] - bands[0] + 1) },
    (_, at) => bands[0] + at,
  );
  return {
    firstBand: bands[0],
    sohGrid,
    logShares: sohGrid.map((_soh, row) => {
      const known = shares.map((own) => own[row]);
      return columns.map((band) => rounded(interpolate(bands, known, band)));
    }),
    scatter: columns.map((band) => rounded(bands.includes(band) ? scatters[bands.indexOf(band)] : UNSEEN_SCATTER)),
  };
}

const rounded = (value: number): number => Number(value.toFixed(3));

/** How the charge lies along the voltage under a steady current, at each SOH. */
export function learnSteadyCurves(packs: Point[][], circuit: Circuit, bandV: number): Pick<TypeKnowledge, Direction> {
  const { charge, discharge } = sightingsOf(packs, circuit, bandV);
  return { charge: curveOf(charge), discharge: curveOf(discharge) };
}
