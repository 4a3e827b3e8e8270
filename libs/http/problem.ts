import { STATUS_CODES } from 'node:http';
import type { FastifyReply } from 'fastify';

/** An HTTP error with a status of its own. */
export class Problem extends Error {
  constructor(
    readonly status: number,
    detail: string,
    readonly retryAfterS?: number,
  ) {
    super(detail);
  }
}

export function setProblemHeaders(reply: FastifyReply, { status, retryAfterS }: Problem): void {
  if (retryAfterS !== undefined) void reply.header('retry-after', Math.max(1, Math.ceil(retryAfterS)));
  if (status === 401) void reply.header('www-authenticate', 'Bearer');
  if (status === 405) void reply.header('allow', 'POST');
}

/** As RFC 9457 problem JSON. */
export function sendProblem(reply: FastifyReply, problem: Problem): FastifyReply {
  const { status, message } = problem;
  setProblemHeaders(reply, problem);
  return reply
    .code(status)
    .type('application/problem+json')
    .send(JSON.stringify({ type: 'about:blank', title: STATUS_CODES[status], status, detail: message }));
}
