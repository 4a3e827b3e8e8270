import { clamp } from '../../math/interpolate.js';
import { orElse } from '../../math/statistics.js';
import type { Pack } from '../../spec/pack.js';
import type { Witness } from '../../account/ledger.js';
import type { Reading } from '../../clean/reading.js';
import { advanceBmsSoc, blendWithBms, isHeard, noBmsSoc } from './bms-soc.js';
import type { SocEstimate, SocMethod } from './method.js';
import { METHODS } from './methods.js';
import type { Window } from '../window.js';

/** A dashboard may flicker by one per cent. */
const FLICKER = 0.015;
/** How far a window in the spec may lie from the BMS's own. */
const STATED_WINDOW_SIGMA = 0.08;

const unknown = (): SocEstimate => ({ soc: NaN, sigma: NaN });

/** Turns places on the model's curve into the vehicle's SOC, and weighs the BMS's word in. */
export class StateOfCharge {
  readonly state;
  private readonly method: SocMethod | null;

  constructor(
    private readonly pack: Pack,
    private readonly window: Window,
    private readonly capacity: { soh: number; countingSoh: number; bmsCapacity: number },
  ) {
    const { method = 'kalman' } = pack.spec;
    this.method = method === 'kalman' ? null : METHODS[method];
    this.state = {
      bms: noBmsSoc(),
      /** From voltage and count alone, then with the BMS, then by the chosen method. */
      own: unknown(),
      blended: unknown(),
      reported: unknown(),
      method: this.method?.start() ?? unknown(),
    };
  }

  get stretch(): number {
    return this.capacity.bmsCapacity / this.capacity.soh;
  }

  /** `filtered` is on the model's curve, and rests on a cell voltage that may be `misreadV` off. */
  step(reading: Reading, filtered: SocEstimate, misreadV: number, specificGravity: number): void {
    const { pack, window, capacity } = this;
    const { bms, own, blended, reported, method } = this.state;
    advanceBmsSoc(bms, reading, capacity.bmsCapacity);
    if (!Number.isNaN(filtered.soc)) {
      own.soc = clamp(window.scale.socAt(filtered.soc), 0, 1);
      const misreadSoc = misreadV && pack.circuit.socError(pack.circuit.ocvV(filtered.soc), 2 * misreadV);
      own.sigma = this.withWindow(own.soc, (filtered.sigma + misreadSoc) * window.scale.densityAt(filtered.soc));
    } else own.soc = own.sigma = NaN;
    blendWithBms(bms, own, this.stretch, pack.spec.window ? STATED_WINDOW_SIGMA : 0, blended);
    reported.soc = blended.soc;
    reported.sigma = blended.sigma;
    if (!this.method) return;
    // The other methods know only the model's curve, so the window is laid on it evenly.
    const { emptySoc, fullSoc } = window.state;
    const width = Math.min(1, fullSoc) - emptySoc;
    this.method.step(method, { pack, reading, capacityRatio: capacity.countingSoh / width, specificGravity });
    if (Number.isNaN(method.soc) && Number.isNaN(own.soc)) return;
    reported.soc = clamp((method.soc - emptySoc) / width, 0, 1);
    reported.sigma = this.withWindow(reported.soc, method.sigma / width);
  }

  private withWindow(soc: number, sigma: number): number {
    return Math.min(0.5, Math.sqrt(sigma ** 2 + this.window.scale.sigmaAt(soc) ** 2));
  }

  private readonly voltageAt = (soc: number): number => {
    const { emptySoc, fullSoc } = this.window.state;
    return this.pack.circuit.ocvV(emptySoc + clamp(soc, 0.05, 1) * (fullSoc - emptySoc)) * this.pack.spec.cellsInSeries;
  };

  /** The resting voltage here over its mean across the window. */
  get voltageShare(): number {
    const meanV = (this.voltageAt(0.2) + this.voltageAt(0.5) + this.voltageAt(0.8)) / 3;
    return this.voltageAt(orElse(this.state.blended.soc, 0.5)) / meanV;
  }

  witness({ bmsSoc }: Reading, own: SocEstimate): Witness {
    const { voltageAt, capacity } = this;
    const { bms } = this.state;
    return isHeard(bms)
      ? { isBms: true, soc: bmsSoc, flicker: FLICKER, capacity: capacity.bmsCapacity, voltageAt }
      : { isBms: false, soc: own.soc, flicker: FLICKER + 2 * own.sigma, capacity: capacity.soh, voltageAt };
  }
}
