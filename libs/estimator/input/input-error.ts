import type { z } from 'zod';

/** The caller's input is at fault. The message names the field or limit and is safe to show. */
export class InputError extends Error {}

export function parseInput<Output>(schema: z.ZodType<Output>, input: unknown, subject?: string): Output {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const problems = result.error.issues.slice(0, 5).map(({ path, message }) => {
    const field = [subject, ...path].filter((part) => part !== undefined).join('.');
    return field ? `${field}: ${message}` : message;
  });
  throw new InputError(problems.join('; '));
}
