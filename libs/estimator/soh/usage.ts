import { orElse } from '../math/statistics.js';
import type { Pack } from '../pack.js';
import type { Reading } from '../readings/reading.js';
import { HOUR_S } from '../units.js';

export const TEMPERATURE_BAND_EDGES_C = [-10, 0, 10, 20, 30, 40, 50];
export const SOC_BAND_EDGES = [0.1, 0.2, 0.4, 0.6, 0.8, 0.9];

/** A pack's lifetime totals. */
export interface Usage {
  firstTimeMs: number;
  sampleCount: number;
  chargedAh: number;
  dischargedAh: number;
  chargedKwh: number;
  dischargedKwh: number;
  distanceKm: number;
  hoursByTemperature: number[];
  hoursBySoc: number[];
}

export const noUsage = (): Usage => ({
  firstTimeMs: NaN,
  sampleCount: 0,
  chargedAh: 0,
  dischargedAh: 0,
  chargedKwh: 0,
  dischargedKwh: 0,
  distanceKm: 0,
  hoursByTemperature: new Array<number>(TEMPERATURE_BAND_EDGES_C.length + 1).fill(0),
  hoursBySoc: new Array<number>(SOC_BAND_EDGES.length + 1).fill(0),
});

/** Energy into the pack since the previous sample. */
export const energyMovedKwh = ({ spec, chemistry }: Pack, reading: Reading): number =>
  (reading.chargeMoved * spec.capacityAh * orElse(reading.packV, chemistry.nominalV * spec.cellsInSeries)) / 1000;

export const equivalentCycles = (usage: Usage, { spec }: Pack): number =>
  (usage.chargedAh + usage.dischargedAh) / (2 * spec.capacityAh);

function addToBand(hours: number[], edges: number[], value: number, durationH: number): void {
  if (Number.isNaN(value)) return;
  let band = 0;
  while (band < edges.length && value >= edges[band]) band++;
  hours[band] += durationH;
}

export function addUsage(usage: Usage, pack: Pack, reading: Reading, soc: number): void {
  usage.firstTimeMs = orElse(usage.firstTimeMs, reading.timeMs);
  usage.sampleCount++;
  const chargeAh = reading.chargeMoved * pack.spec.capacityAh;
  if (chargeAh > 0) {
    usage.chargedAh += chargeAh;
    usage.chargedKwh += energyMovedKwh(pack, reading);
  } else {
    usage.dischargedAh -= chargeAh;
    usage.dischargedKwh -= energyMovedKwh(pack, reading);
  }
  usage.distanceKm += reading.distanceKm + reading.unseenKm;
  if (reading.afterGap) return;
  addToBand(usage.hoursByTemperature, TEMPERATURE_BAND_EDGES_C, reading.temperatureC, reading.elapsedS / HOUR_S);
  addToBand(usage.hoursBySoc, SOC_BAND_EDGES, soc, reading.elapsedS / HOUR_S);
}
