export const SIMULATED_CHEMISTRIES = ['NMC', 'LFP', 'LEAD_ACID'] as const;
export type SimulatedChemistry = (typeof SIMULATED_CHEMISTRIES)[number];

/**
 * A cell as a particle whose surface runs ahead of its bulk, with Butler-Volmer kinetics.
 * None of this is shared with the estimator: a test against its own equations would show nothing.
 */
export interface Electrochemistry {
  /** Equilibrium voltage at a surface concentration, 0 to 1. */
  potentialV: (surface: number) => number;
  ohmicOhmAh: number;
  /** Exchange current, as a C-rate. */
  exchangeC: number;
  /** The surface's lead over the bulk per C-rate, and how long it takes to build. */
  diffusionLagPerC: number;
  diffusionS: number;
  hysteresisV: number;
  chargeEndV: number;
  chargeEndC: number;
}

const step = (x: number, at: number, width: number): number => 0.5 * (1 + Math.tanh((x - at) / width));

/** The acid's specific gravity, which discharge uses up in proportion. */
export const acidGravity = (soc: number): number => 1.1 + 0.18 * soc;

export const ELECTROCHEMISTRY: Record<SimulatedChemistry, Electrochemistry> = {
  NMC: {
    potentialV: (x) =>
      3.465 +
      0.47 * x +
      0.245 * x * x * step(x, 0.62, 0.22) +
      0.022 * Math.exp(-(((x - 0.24) / 0.13) ** 2)) -
      0.5 * Math.exp(-x / 0.022),
    ohmicOhmAh: 0.055,
    exchangeC: 0.8,
    diffusionLagPerC: 0.05,
    diffusionS: 300,
    hysteresisV: 0.003,
    chargeEndV: 4.18,
    chargeEndC: 0.05,
  },
  LFP: {
    potentialV: (x) =>
      3.2 +
      0.085 * step(x, 0.19, 0.11) +
      0.03 * step(x, 0.67, 0.04) +
      0.028 * x -
      0.7 * Math.exp(-x / 0.02) +
      0.2 * Math.exp((x - 1) / 0.008),
    ohmicOhmAh: 0.06,
    exchangeC: 0.7,
    diffusionLagPerC: 0.05,
    diffusionS: 400,
    hysteresisV: 0.012,
    chargeEndV: 3.56,
    chargeEndC: 0.05,
  },
  LEAD_ACID: {
    // The fitter's rule, volts = gravity + 0.85, with the knees of exhaustion and of gassing.
    potentialV: (x) => acidGravity(x) + 0.85 - 0.12 * Math.exp(-x / 0.03) + 0.3 * step(x, 1.012, 0.006),
    ohmicOhmAh: 0.08,
    exchangeC: 0.25,
    diffusionLagPerC: 0.5,
    diffusionS: 1500,
    hysteresisV: 0,
    chargeEndV: 2.35,
    chargeEndC: 0.01,
  },
};

const TABLE_STEPS = 2400;
const [LOWEST, HIGHEST] = [-0.05, 1.15];
const tables = new Map<Electrochemistry, Float64Array>();

/** The potential by table, since a fleet asks for it many millions of times. */
export function quickPotential(cell: Electrochemistry): (surface: number) => number {
  const table =
    tables.get(cell) ??
    Float64Array.from({ length: TABLE_STEPS + 2 }, (_, index) =>
      Math.min(4.6, Math.max(0.5, cell.potentialV(LOWEST + ((HIGHEST - LOWEST) * index) / TABLE_STEPS))),
    );
  tables.set(cell, table);
  return (surface) => {
    const position = Math.min(TABLE_STEPS, Math.max(0, ((surface - LOWEST) / (HIGHEST - LOWEST)) * TABLE_STEPS));
    const index = position | 0;
    return table[index] + (position - index) * (table[index + 1] - table[index]);
  };
}
