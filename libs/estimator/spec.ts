import { z } from 'zod';
import { cellModelSchema } from './model/cell-model.js';
import { CHEMISTRY_NAMES } from './model/chemistry.js';
import { parseInput } from './input-error.js';
import { limitsSchema } from './limits.js';
import { MAX_CELLS } from './sample.js';

export const METHOD_NAMES = ['kalman', 'polarization', 'coulomb', 'neuro-fuzzy'] as const;
export type MethodName = (typeof METHOD_NAMES)[number];

const gain = z
  .number()
  .min(-2)
  .max(2)
  .refine((value) => Math.abs(value) >= 0.5, 'must be 0.5 to 2 in size');
const offsetA = z.number().min(-1000).max(1000);

/** True current = gain × measured + offset, by the measured direction. A negative gain flips a reversed sensor. */
const calibrationSchema = z.strictObject({
  chargeGain: gain.default(1),
  chargeOffsetA: offsetA.default(0),
  dischargeGain: gain.default(1),
  dischargeOffsetA: offsetA.default(0),
});
export type CurrentCalibration = z.infer<typeof calibrationSchema>;

const specSchema = z
  .strictObject({
    chemistry: z.enum(CHEMISTRY_NAMES),
    capacityAh: z.number().min(0.001).max(100_000),
    cellsInSeries: z.int().min(1).max(MAX_CELLS),
    cellsPerReading: z.int().min(1).max(100).optional(),
    /** Equivalent full cycles before the first sample, for the cycle-table prior. */
    priorCycles: z.number().min(0).max(100_000).optional(),
    method: z.enum(METHOD_NAMES).optional(),
    limits: limitsSchema.optional(),
    currentCalibration: calibrationSchema.optional(),
    cellModel: cellModelSchema.optional(),
  })
  .refine((spec) => spec.cellsInSeries % (spec.cellsPerReading ?? 1) === 0, {
    path: ['cellsPerReading'],
    error: 'must divide cellsInSeries, which counts single cells (24 blocks of 12 V are 144)',
  })
  .refine((spec) => spec.method !== 'neuro-fuzzy' || spec.chemistry === 'LEAD_ACID', {
    path: ['method'],
    error: "neuro-fuzzy works from the acid's specific gravity, so it suits LEAD_ACID only",
  });

export type PackSpec = z.infer<typeof specSchema>;

/** Throws an `InputError` that names the field at fault. */
export const parseSpec = (input: unknown): PackSpec => parseInput(specSchema, input, 'spec');
