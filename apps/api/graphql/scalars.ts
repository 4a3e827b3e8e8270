import { GraphQLError, GraphQLScalarType, valueFromASTUntyped } from 'graphql';
import { parseTimeMs } from '#telemetry/time.js';

/** The years 1 to 9999, which is all that the database takes. */
const [EARLIEST_MS, LATEST_MS] = [-62_135_596_800_000, 253_402_300_799_999];

function parseDate(value: unknown): Date {
  const timeMs = parseTimeMs(value);
  if (!(timeMs >= EARLIEST_MS && timeMs <= LATEST_MS))
    throw new GraphQLError('A DateTime must be ISO 8601 with a zone, or Unix seconds or milliseconds.');
  return new Date(timeMs);
}

export const SCALARS = {
  DateTime: new GraphQLScalarType({
    name: 'DateTime',
    description: 'ISO 8601 with a zone, or Unix seconds or milliseconds. Output is ISO 8601 in UTC.',
    serialize: (value) => (typeof value === 'string' ? value : new Date(value as number | Date).toISOString()),
    parseValue: parseDate,
    parseLiteral: (node) => parseDate(valueFromASTUntyped(node)),
  }),
  JSON: new GraphQLScalarType({ name: 'JSON', description: 'Any JSON value.' }),
};
