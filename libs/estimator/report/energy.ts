import { FIRST_BRANCH } from '../model/circuit.js';
import { clamp, evenSteps, valueAt } from '../math/interpolate.js';
import type { Pack } from '../spec/pack.js';

const STEPS = 20;
/** The load at which a vehicle's energy is drawn, on average. */
const TYPICAL_LOAD_C = 0.3;
/** Share of the charge that a cold cell cannot deliver, per degree under 10 °C. */
const COLD_LOSS_PER_K = 0.004;

export const coldShare = (temperatureC: number): number => clamp(1 - COLD_LOSS_PER_K * (10 - temperatureC), 0.75, 1);

/** The integral of the loaded cell voltage from empty up to each twentieth of the curve: volts, per unit of capacity. */
export class EnergyCurve {
  private readonly integralV = [0];
  private readonly topSoc: number;

  constructor({ circuit, chemistry }: Pack) {
    this.topSoc = chemistry.highestSoc;
    const width = this.topSoc / STEPS;
    for (const soc of evenSteps(width / 2, this.topSoc - width / 2, STEPS)) {
      const ohmAh = circuit
        .parametersAt(soc, 25)
        .subarray(FIRST_BRANCH)
        .reduce((total, value) => total + value, 0);
      const ocvV = circuit.ocvV(soc);
      this.integralV.push(
        this.integralV[this.integralV.length - 1] + width * Math.max(0.5 * ocvV, ocvV - TYPICAL_LOAD_C * ohmAh),
      );
    }
  }

  upTo(curveSoc: number): number {
    return valueAt(this.integralV, clamp(curveSoc / this.topSoc, 0, 1) * STEPS);
  }
}
