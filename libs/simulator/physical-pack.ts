import { quickPotential, type Electrochemistry, type SimulatedChemistry } from './electrochemistry.js';
import { plainMake, type Make } from './makes.js';
import type { Random } from './random.js';

export interface PackDesign {
  chemistry: SimulatedChemistry;
  capacityAh: number;
  cellsInSeries: number;
  cellsPerReading?: number;
}

const THERMAL_V = 0.0514;
const HEAT_CAPACITY_J_PER_K_AH = 22;
const COOLING_S = 5000;
const FADE_PER_CYCLE = 0.00012;
const LEAK_PER_DAY = 0.0004;

/** A string of unequal cells that heat and age. Each entry is one reading: a cell, or a block of like cells. */
export class PhysicalPack {
  readonly soc: Float64Array;
  /** Over that of a new cell. */
  readonly capacity: Float64Array;
  readonly resistance: Float64Array;
  readonly leakPerDay: Float64Array;
  /** Per single cell. */
  readonly voltagesV: Float64Array;
  readonly cell: Electrochemistry;
  temperatureC = 20;
  private surfaceLead = 0;
  private hysteresis = 0;
  private readonly potentialV: (surface: number) => number;

  constructor(
    readonly design: PackDesign,
    random: Random,
    soc: number,
    soh: number,
    private readonly make: Make = plainMake(design.chemistry),
  ) {
    const count = design.cellsInSeries / (design.cellsPerReading ?? 1);
    const spread = (centre: number, sigma: number): Float64Array =>
      Float64Array.from({ length: count }, () => centre + sigma * random.normal());
    this.cell = make.cell;
    this.potentialV = quickPotential(this.cell);
    this.soc = spread(soc, count > 1 ? 0.005 : 0).map((value) => Math.min(1, value));
    this.capacity = spread(soh, 0.01);
    this.resistance = spread(1 + 1.5 * (1 - soh), 0.05);
    this.leakPerDay = spread(LEAK_PER_DAY, 0.0001);
    this.voltagesV = new Float64Array(count);
    this.advance(0, 0, this.temperatureC);
  }

  get meanSoc(): number {
    return this.soc.reduce((total, soc) => total + soc, 0) / this.soc.length;
  }

  get soh(): number {
    return this.capacity.reduce((total, share) => total + share, 0) / this.capacity.length;
  }

  get voltageV(): number {
    return this.voltagesV.reduce((total, volts) => total + volts, 0) * (this.design.cellsPerReading ?? 1);
  }

  /** Passes `meanCRate` for a while, and leaves the voltages as they are under `cRate` at its end. */
  advance(meanCRate: number, durationS: number, ambientC: number, cRate = meanCRate): void {
    const { cell, soc, capacity, resistance, leakPerDay, voltagesV } = this;
    const charge = (meanCRate * durationS) / 3600;
    const sluggishness = Math.exp(0.028 * (25 - Math.min(this.temperatureC, 50)));
    this.surfaceLead +=
      (1 - Math.exp(-durationS / cell.diffusionS)) *
      (meanCRate * cell.diffusionLagPerC * sluggishness - this.surfaceLead);
    this.hysteresis += (1 - Math.exp(-40 * Math.abs(charge))) * (Math.sign(charge) - this.hysteresis);
    const lossV =
      cell.ohmicOhmAh * Math.sqrt(sluggishness) * cRate +
      THERMAL_V * Math.asinh((cRate * sluggishness) / (2 * cell.exchangeC));
    const steadyC = ambientC + (Math.abs(lossV * meanCRate) / HEAT_CAPACITY_J_PER_K_AH) * COOLING_S;
    this.temperatureC += (1 - Math.exp(-durationS / COOLING_S)) * (steadyC - this.temperatureC);
    const fade = (FADE_PER_CYCLE * Math.abs(charge)) / 2;
    const highestSoc = this.design.chemistry === 'LEAD_ACID' ? 1.005 : 1.1;
    for (let index = 0; index < soc.length; index++) {
      soc[index] = Math.min(
        highestSoc,
        Math.max(
          -0.05,
          soc[index] + (charge * this.make.ratedShare) / capacity[index] - (leakPerDay[index] * durationS) / 86_400,
        ),
      );
      capacity[index] -= fade;
      voltagesV[index] =
        this.potentialV(soc[index] + this.surfaceLead) + resistance[index] * lossV + cell.hysteresisV * this.hysteresis;
    }
  }
}
