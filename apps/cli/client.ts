import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { describeError } from '#config/log.js';
import { InputError } from '#estimator/input/input-error.js';
import type { Sample } from '#estimator/input/sample.js';
import { toWire } from '#telemetry/samples.js';
import type { Rejection } from '#telemetry/validate.js';

/** A server that has answered before gets this long to come back; one that never has, far less. */
const PATIENCE_MS = 120_000;
const FIRST_CONTACT_PATIENCE_MS = 2000;
const REQUEST_TIMEOUT_MS = 60_000;
const RETRIED_STATUSES = [408, 429, 502, 503, 504];

/** Speaks to a Packwatch server, and waits when it is told to. */
export class Client {
  private hasAnswered = false;

  constructor(
    private readonly url: string,
    private readonly key: string,
    private readonly signal?: AbortSignal,
  ) {
    if (!/^https?:\/\//.test(url) || !URL.canParse(url))
      throw new InputError(`--url: "${url}" must be an address such as http://127.0.0.1:3000.`);
    if (!/^[!-~]+$/.test(key)) throw new InputError('--key: this is not a key.');
  }

  async post(packId: string, samples: readonly Sample[]): Promise<{ accepted: number; rejected: Rejection[] }> {
    const body = await promisify(gzip)(JSON.stringify({ packId, samples: samples.map(toWire) }), { level: 1 });
    const response = await this.request(
      '/v1/telemetry',
      { 'content-type': 'application/json', 'content-encoding': 'gzip' },
      body,
    );
    return (await response.json()) as { accepted: number; rejected: Rejection[] };
  }

  async graphql<Data>(query: string, variables: object = {}): Promise<Data> {
    const response = await this.request(
      '/graphql',
      { 'content-type': 'application/json' },
      JSON.stringify({ query, variables }),
    );
    const { data, errors } = (await response.json()) as { data: Data; errors?: Error[] };
    if (errors) throw new Error(errors[0].message);
    return data;
  }

  async request(path: string, headers: Record<string, string> = {}, body?: string | Uint8Array): Promise<Response> {
    const address = this.url.replace(/\/+$/, '').replace(/\/v1\/telemetry$/, '') + path;
    let deadlineMs = Date.now() + (this.hasAnswered ? PATIENCE_MS : FIRST_CONTACT_PATIENCE_MS);
    for (let backoffMs = 250; ; backoffMs = Math.min(2 * backoffMs, 8000)) {
      const signal = AbortSignal.any([
        ...(this.signal ? [this.signal] : []),
        ...(body ? [AbortSignal.timeout(REQUEST_TIMEOUT_MS)] : []),
      ]);
      const outcome = await fetch(address, {
        method: body ? 'POST' : 'GET',
        headers: { ...headers, authorization: `Bearer ${this.key}` },
        body,
        signal,
      }).catch((error: Error) => error);
      if (outcome instanceof Response && outcome.ok) return ((this.hasAnswered = true), outcome);
      const failure =
        outcome instanceof Response
          ? await refusalOf(outcome)
          : new Error(`${this.url} cannot be reached: ${describeError(outcome.cause ?? outcome)}`);
      if (outcome instanceof Response && !RETRIED_STATUSES.includes(outcome.status)) throw failure;
      const waitMs = (outcome instanceof Response && retryAfterMs(outcome)) || backoffMs;
      // Being told to slow down is no failure, however long it goes on.
      if (outcome instanceof Response && (outcome.status === 429 || !this.hasAnswered))
        [this.hasAnswered, deadlineMs] = [true, Date.now() + waitMs + PATIENCE_MS];
      if (Date.now() + waitMs > deadlineMs) throw failure;
      await sleep(waitMs, undefined, { signal: this.signal });
    }
  }
}

function retryAfterMs({ headers }: Response): number {
  const value = headers.get('retry-after') ?? '';
  return Math.max(0, 1000 * Number(value) || Date.parse(value) - Date.now() || 0);
}

async function refusalOf(response: Response): Promise<Error> {
  const problem = (await response.json().catch(() => null)) as { detail?: string; errors?: Error[] } | null;
  const message = `The server answered ${response.status}: ${problem?.detail ?? problem?.errors?.[0].message ?? response.statusText}`;
  return response.status === 400 ? new InputError(message) : new Error(message);
}
