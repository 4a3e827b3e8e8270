import { z } from 'zod';
import { rises, typeKnowledgeSchema } from './type-knowledge.js';

const axis = (low: number, high: number, shortest: number, longest: number): z.ZodType<number[]> =>
  z.array(z.number().min(low).max(high)).min(shortest).max(longest).refine(rises, 'must rise from entry to entry');
/** One row per temperature, one column per SOC. */
const table = (low: number, high: number): z.ZodType<number[][]> =>
  z.array(z.array(z.number().min(low).max(high)).max(50)).max(20);
const weights = (count: number): z.ZodType<number[]> => z.array(z.number().min(-1e6).max(1e6)).length(count);

export const GRAVITY_INPUT_COUNT = 5;
export const GRAVITY_HIDDEN_UNITS = 11;
export const GRAVITY_WEIGHT_COUNT = (GRAVITY_INPUT_COUNT + 1) * GRAVITY_HIDDEN_UNITS + (GRAVITY_HIDDEN_UNITS + 1) ** 2;

const polarizationSchema = z.strictObject({
  resistanceOhmAh: z.number().min(0).max(100),
  /** `Qd` as a share of the capacity. */
  riseSoc: z.number().min(1e-5).max(1),
  /** `α + β·ln(capacity)`: the formula's current is then a C-rate, and the parameters hold for any size. */
  alphaV: z.number().min(-1).max(1),
  betaV: z.number().min(-1).max(1),
  gammaV: z.number().min(-1).max(1),
});
export type PolarizationParameters = z.infer<typeof polarizationSchema>;

/**
 * V = OCV(soc) + shift + hysteresis·h + arrhenius(T)·Σ branch resistance · filtered C-rate.
 * Nothing in it depends on the cell's size, so a fitted cell serves a pack of any capacity.
 */
export const cellModelSchema = z
  .strictObject({
    /** 2 may hold `type`, and come from a fleet's ordinary logs. */
    version: z.literal([1, 2]),
    source: z.enum(['logs', 'datasheet', 'stock', 'fleet']),
    /** Measured over rated capacity. */
    capacityRatio: z.number().min(0.1).max(2),
    ocv: z.strictObject({ soc: axis(-0.1, 1.2, 2, 500), volts: axis(0.1, 6, 2, 500) }),
    socGrid: axis(0, 1, 1, 50),
    temperatureGridC: axis(-60, 120, 1, 20),
    activationK: z.number().min(0).max(12_000),
    hysteresisRate: z.number().min(0).max(10_000),
    ocvShiftV: table(-2, 2),
    hysteresisV: table(0, 2),
    /** The model's own error, one sigma. */
    errorV: table(1e-4, 2),
    /** Fastest first. A knee bends the current as `knee·asinh(c/knee)`, as Butler-Volmer kinetics do. */
    branches: z
      .array(
        z.strictObject({
          timeConstantS: z.number().min(0).max(1e5),
          kneeC: z.number().min(0.001).max(100).optional(),
          ohmAh: table(0, 1000),
        }),
      )
      .min(3)
      .max(10),
    polarization: polarizationSchema.optional(),
    gravityWeights: weights(GRAVITY_WEIGHT_COUNT).optional(),
    lifeCoefficients: weights(5).optional(),
    type: typeKnowledgeSchema.optional(),
  })
  .refine(({ ocv }) => ocv.soc.length === ocv.volts.length, {
    path: ['ocv'],
    error: 'soc and volts must be equally long',
  })
  .refine(
    (model) =>
      [model.ocvShiftV, model.hysteresisV, model.errorV, ...model.branches.map(({ ohmAh }) => ohmAh)].every(
        (rows) =>
          rows.length === model.temperatureGridC.length && rows.every((row) => row.length === model.socGrid.length),
      ),
    'every table needs one row per temperatureGridC entry and one column per socGrid entry',
  );

export type CellModel = z.infer<typeof cellModelSchema>;
