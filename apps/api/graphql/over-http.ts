// Where Mercurius differs from the GraphQL over HTTP specification.
import type { FastifyReply, FastifyRequest, RouteShorthandOptions } from 'fastify';
import type { ExecutionResult, FormattedExecutionResult, GraphQLError } from 'graphql';
import { problemOf } from '#http/problem-of.js';
import { Problem, setProblemHeaders } from '#http/problem.js';
import { formatErrors } from './errors.js';

const GRAPHQL_RESPONSE = 'application/graphql-response+json';
const PARAMETER_TYPES = { query: 'string', operationName: 'string', variables: 'object', extensions: 'object' };

/** Which of the two types the client named, and prefers. Undefined where it left that open. */
function namedType({ headers }: FastifyRequest): string | undefined {
  const offers = (headers.accept ?? '')
    .toLowerCase()
    .split(',')
    .map((offer) => ({ type: offer.split(';')[0].trim(), quality: Number(/;\s*q=([\d.]+)/.exec(offer)?.[1] ?? 1) }));
  const best = offers.filter(
    ({ type, quality }) => quality > 0 && [GRAPHQL_RESPONSE, 'application/json', '*/*'].includes(type),
  );
  const type = best.sort((a, b) => b.quality - a.quality).at(0)?.type;
  return type === 'application/json' && best.some((offer) => offer.type === '*/*') ? undefined : type;
}

/** Mercurius would refuse a null, and turn a number into text. */
function checkParameters(body: Record<string, unknown>): void {
  for (const [name, type] of Object.entries(PARAMETER_TYPES)) {
    const value = (body[name] ??= undefined);
    if (value === undefined ? name === 'query' : typeof value !== type || Array.isArray(value))
      throw new Problem(400, `${name}: must be ${type === 'string' ? 'a string' : 'an object'}.`);
  }
}

export const ROUTE_OPTIONS: RouteShorthandOptions = {
  preValidation({ body }, _reply, done) {
    if (typeof body === 'object' && body !== null) checkParameters(body as Record<string, unknown>);
    done();
  },
  onSend(request, reply, payload, done) {
    if (namedType(request) === GRAPHQL_RESPONSE) void reply.type(`${GRAPHQL_RESPONSE}; charset=utf-8`);
    done(null, payload);
  },
};

/** A fault of the document or its variables, and not of the request around them. */
const isOfDocument = ({ originalError: cause }: GraphQLError): boolean =>
  !cause || 'locations' in cause || ('errors' in cause && 'code' in cause && cause.code === 'MER_ERR_GQL_VALIDATION');

export function answerWithErrors(
  { data, errors }: ExecutionResult & Required<Pick<ExecutionResult, 'errors'>>,
  { reply }: { reply: FastifyReply },
): { statusCode: number; response: FormattedExecutionResult } {
  if (data !== undefined && errors.some(({ path }) => path))
    return { statusCode: 200, response: { data, errors: formatErrors(errors) } };
  const response = { errors: formatErrors(errors) };
  // A client that asks for plain JSON alone cannot tell our 400 from a proxy's, so the specification gives it 200.
  if (isOfDocument(errors[0]))
    return { statusCode: namedType(reply.request) === 'application/json' ? 200 : 400, response };
  const problem = problemOf(errors[0].originalError);
  setProblemHeaders(reply, problem);
  return { statusCode: problem.status, response };
}
