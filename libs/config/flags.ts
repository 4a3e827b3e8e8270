import { InvalidArgumentError } from 'commander';

/** A parser for a flag that takes a number within bounds. */
export const numberFlag =
  (low: number, high: number, isWhole = true) =>
  (text: string): number => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (!(value >= low && value <= high) || (isWhole && !Number.isInteger(value)))
      throw new InvalidArgumentError(`It must be a ${isWhole ? 'whole ' : ''}number from ${low} to ${high}.`);
    return value;
  };

/** A parser for a flag that may be given several times. */
export const repeated = (text: string, earlier: string[] = []): string[] => [...earlier, text];
