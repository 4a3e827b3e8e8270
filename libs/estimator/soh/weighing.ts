import type { Pack } from '../pack.js';
import type { Window } from '../soc/window.js';
import { chargeBeyond, type BmsReach } from './bms-reach.js';
import { sohByCycleTable } from './cycle-table.js';
import { BMS_OFF_SIGMA, fuse } from './fusion.js';
import { chargeBetween, type Amount, type Gauge } from './gauge.js';

export type SohSource = 'MEASURED' | 'BMS_SOC' | 'VOLTAGE_CURVE' | 'CYCLE_TABLE';

/** What all the evidence comes to. Capacities are over the rated one. */
export interface Verdict {
  soh: number;
  sohSigma: number;
  source: SohSource;
  /** What the SOC is counted on. */
  countingSoh: number;
  /** The charge from 0 to 100 % on the BMS's scale, and the chance that this is the capacity. */
  bmsCapacity: number;
  bmsHonesty: number;
}

/** A pack of unknown past may be anywhere in its life; a fitted cell was just measured. */
const UNKNOWN_PACK_SIGMA = 0.12;
const FITTED_CELL_SIGMA = 0.03;
/** Hard use wears a cell out several times faster than the table says. */
const FADE_UNCERTAINTY = 3;
/** How well an honest BMS knows its own window's charge, and how far a window in the spec may differ from that. */
const HONEST_BMS_SIGMA = 0.008;
const STATED_WINDOW_SIGMA = 0.02;
/** No amount of data shows the gain of the current sensor. */
const SENSOR_GAIN_SIGMA = 0.005;
/** A gauge's relative sigma, up to which it counts as evidence at all, names the source, and is a measurement. */
const TELLING_SIGMA = 0.18;
const KNOWN_SIGMA = 0.1;
const MEASURED_SIGMA = 0.025;

const priorSigmaOf = ({ fitted }: Pack): number => (fitted ? FITTED_CELL_SIGMA : UNKNOWN_PACK_SIGMA);
const typicalSoh = ({ circuit, chemistry }: Pack, ageCycles: number): number =>
  circuit.model.capacityRatio * sohByCycleTable(ageCycles, chemistry.cycleLife);
const relativeSigma = ({ charge, sigma }: Amount): number => sigma / Math.max(0.2, charge);

export function firstVerdict(pack: Pack, ageCycles: number): Verdict {
  const soh = typicalSoh(pack, ageCycles);
  return {
    soh,
    sohSigma: priorSigmaOf(pack),
    source: 'CYCLE_TABLE',
    countingSoh: soh,
    bmsCapacity: soh,
    bmsHonesty: 1,
  };
}

function sourceOf(voltageSigma: number, bmsSigma: number, bmsHonesty: number, sohSigma: number): SohSource {
  if (Math.max(voltageSigma, sohSigma) <= MEASURED_SIGMA) return 'MEASURED';
  if (bmsSigma <= KNOWN_SIGMA && (bmsHonesty >= 0.5 || voltageSigma > KNOWN_SIGMA)) return 'BMS_SOC';
  return voltageSigma <= KNOWN_SIGMA ? 'VOLTAGE_CURVE' : 'CYCLE_TABLE';
}

export function weigh(
  pack: Pack,
  window: Window,
  { byVoltage, byBms, bmsReach }: { byVoltage: Gauge; byBms: Gauge; bmsReach: BmsReach },
  ageCycles: number,
): Verdict {
  const {
    emptyPrior: empty,
    state: { fullSoc, fullSigma },
  } = window;
  const voltage = chargeBetween(byVoltage, ...window.ends);
  voltage.sigma = Math.hypot(voltage.sigma, fullSigma * voltage.charge);
  const bms = chargeBetween(byBms, 0, 1);
  bms.charge += chargeBeyond(bmsReach);
  const [voltageSigma, bmsSigma] = [relativeSigma(voltage), relativeSigma(bms)];
  const isStated = pack.spec.window !== undefined;
  // A stated window is taken for the BMS's own, as far as the voltage cannot tell them apart.
  const statedApart = Math.sqrt(
    Math.max(0, (voltage.charge - bms.charge) ** 2 - 4 * (voltage.sigma ** 2 + bms.sigma ** 2)),
  );
  const honestSigma = isStated ? STATED_WINDOW_SIGMA + statedApart : HONEST_BMS_SIGMA;
  const { lowest, highest } = bmsReach.widest;
  const seen = isStated ? 0 : chargeBetween(byBms, lowest, highest).charge + chargeBeyond(bmsReach);
  const [typical, most] = [typicalSoh(pack, ageCycles), pack.circuit.model.capacityRatio];
  const density = Math.max(0.2, voltage.charge) / (fullSoc - empty.soc);
  const { soh, sigma, bmsHonesty } = fuse({
    prior: { soh: typical, sigma: Math.hypot(priorSigmaOf(pack), FADE_UNCERTAINTY * (typical - most)), most },
    voltage: voltageSigma < TELLING_SIGMA ? { span: voltage, empty, density } : null,
    bms: bmsSigma < TELLING_SIGMA ? { span: bms, honestSigma, seen } : null,
  });
  const sohSigma = Math.min(0.5, Math.hypot(sigma, SENSOR_GAIN_SIGMA * soh));
  // The SOC filter has heard the first drive's voltage itself. Only a plain difference is worth telling it twice.
  const plainShare = (soh - typical) ** 2 / ((soh - typical) ** 2 + (2 * sohSigma) ** 2);
  const countingShare = bmsSigma < TELLING_SIGMA ? 1 : Math.max(plainShare, window.learnedShare(byVoltage));
  const apartVariance = honestSigma ** 2 + (1 - bmsHonesty) * BMS_OFF_SIGMA ** 2;
  const bmsShare = bmsSigma < TELLING_SIGMA ? apartVariance / (apartVariance + bmsSigma ** 2) : 0;
  return {
    soh,
    sohSigma,
    source: sourceOf(voltageSigma, bmsSigma, bmsHonesty, sigma),
    countingSoh: typical + countingShare * (soh - typical),
    bmsCapacity: soh + bmsShare * (bms.charge - soh),
    bmsHonesty,
  };
}
