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

/** As RFC 9457 problem JSON. */
export function sendProblem(reply: FastifyReply, { status, message, retryAfterS }: Problem): FastifyReply {
  if (retryAfterS !== undefined) void reply.header('retry-after', Math.max(1, Math.ceil(retryAfterS)));
  if (status === 401) void reply.header('www-authenticate', 'Bearer');
  return reply
    .code(status)
    .type('application/problem+json')
    .send(JSON.stringify({ type: 'about:blank', title: STATUS_CODES[status], status, detail: message }));
}
