// The values of a layout as bytes: scalars in one part, and the contents of typed arrays in another.

/** A number starts with one of these, or is itself a smaller byte. Every number comes back exactly. */
export const NOT_A_NUMBER = 253;
export const FLOAT_32 = 254;
export const FLOAT_64 = 255;

/** Cell voltages come in whole steps of 0.1 mV, and then take two bytes each in place of eight. */
export const STEPS_PER_UNIT = 10_000;

/** 16-bit integers are saved as their changes from the previous such array's, a byte each. This one says to read a number. */
export const FAR_CHANGE = -128;

/** Each array starts at a multiple of its elements' size. */
export const alignedTo = (size: number, at: number): number => (at + size - 1) & -size;
