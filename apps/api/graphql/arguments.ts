import { Kind, type GraphQLResolveInfo, type SelectionSetNode } from 'graphql';
import { z } from 'zod';
import type { PageRequest } from '#database/paging.js';
import { parseInput } from '#estimator/input/input-error.js';
import { IDENTIFIER_RULE, isIdentifier } from '#telemetry/validate.js';

const MAX_NOTE_LENGTH = 4000;

export const identifier = z.string().refine(isIdentifier, IDENTIFIER_RULE);
export const noteText = z
  .string()
  .max(MAX_NOTE_LENGTH)
  .refine((text) => !/\0|\p{Cs}/u.test(text), 'must not contain NUL or half a character');

/** What fleets, vehicles, packs and pack types have in common. */
export const namedThing = z.object({
  id: identifier,
  name: identifier.nullish(),
  archived: z
    .boolean()
    .nullish()
    .transform((value) => (value === null ? false : value))
    .optional(),
});

/** With no optional field, so that the arguments of a field must have every one of these names. */
export type Named<Fields> = { [Name in keyof Required<Fields>]: Fields[Name] };

type PageArguments = Named<Pick<PageRequest, 'first' | 'after'>>;

/** `parseInput` for what GraphQL has typed already, so that a changed type is an error. */
export const parseArgument = <Output, Input>(
  schema: z.ZodType<Output, Input>,
  argument: NoInfer<Input>,
  subject?: string,
): Output => parseInput(schema, argument, subject);

function selects(selections: SelectionSetNode | undefined, name: string, info: GraphQLResolveInfo): boolean {
  return (selections?.selections ?? []).some((node) =>
    node.kind === Kind.FIELD
      ? node.name.value === name
      : selects(
          node.kind === Kind.INLINE_FRAGMENT ? node.selectionSet : info.fragments[node.name.value].selectionSet,
          name,
          info,
        ),
  );
}

export const pageRequest = ({ first, after }: PageArguments, info: GraphQLResolveInfo): PageRequest => ({
  first,
  after,
  withCount: info.fieldNodes.some(({ selectionSet }) => selects(selectionSet, 'totalCount', info)),
});
