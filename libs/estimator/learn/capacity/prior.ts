import type { Pack } from '../../spec/pack.js';
import { sohByCycleTable } from './cycle-table.js';
import { fadePerCycleAt, sohAtAge } from './life.js';

export interface Age {
  ageCycles: number;
  /** The spec, a replacement or the odometer tells the age. Otherwise it is only what was seen, or what is usual. */
  isDated: boolean;
}

/** A pack of unknown past may be anywhere in its life; a fitted cell was just measured. */
const UNKNOWN_PACK_SIGMA = 0.12;
const FITTED_CELL_SIGMA = 0.03;
/** Hard use wears a cell out several times faster than the table says. */
const FADE_UNCERTAINTY = 3;
/** Wider than its peers' spread, so that a pack which is unlike them is soon believed. */
const PEERS_WIDTH = 1.5;

/** The SOH to expect before any evidence. `most` is what a new pack holds. */
export function priorOf(
  { circuit, chemistry, fitted, type }: Pack,
  { ageCycles, isDated }: Age,
): { soh: number; sigma: number; firstSigma: number; most: number } {
  const most = circuit.model.capacityRatio;
  if (type?.life) {
    const soh = sohAtAge(type.life, ageCycles);
    const amongPeers = Math.hypot(
      PEERS_WIDTH * type.life.sohSigma,
      type.capacitySigma,
      type.life.paceSigma * (most - soh),
    );
    const sigma = isDated && type.life.isDated ? amongPeers : Math.max(amongPeers, UNKNOWN_PACK_SIGMA);
    return { soh, sigma, firstSigma: sigma, most };
  }
  const soh = most * sohByCycleTable(ageCycles, chemistry.cycleLife);
  const firstSigma = fitted ? FITTED_CELL_SIGMA : UNKNOWN_PACK_SIGMA;
  return { soh, sigma: Math.hypot(firstSigma, FADE_UNCERTAINTY * (soh - most)), firstSigma, most };
}

export const usualFadePerCycle = ({ chemistry, type }: Pack, ageCycles: number): number =>
  type?.life ? fadePerCycleAt(type.life, ageCycles) : 0.2 / chemistry.cycleLife;
