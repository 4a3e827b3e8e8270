import http from 'node:http';
import https from 'node:https';
import { useAgent } from 'request-filtering-agent';
import { Webhook } from 'standardwebhooks';
import type { ClaimedDelivery } from './outbox.js';
import { RefusedDelivery } from './retries.js';

const TIMEOUT_MS = 10_000;

/**
 * Unless private addresses are allowed, the agent refuses them after resolving the name, so DNS cannot smuggle one in.
 * Redirects are not followed.
 */
export function sendWebhook({ id, payload, target, secret }: ClaimedDelivery, allowPrivate: boolean): Promise<void> {
  const body = JSON.stringify(payload);
  const sentAt = new Date();
  const headers = {
    'content-type': 'application/json',
    'content-length': Buffer.byteLength(body),
    'user-agent': 'Packwatch',
    'webhook-id': id,
    'webhook-timestamp': Math.floor(sentAt.getTime() / 1000),
    'webhook-signature': new Webhook(secret ?? '').sign(id, sentAt, body),
  };
  const url = new URL(target);
  return new Promise((resolve, reject) => {
    const options = {
      method: 'POST',
      headers,
      agent: allowPrivate ? false : useAgent(url.href),
      signal: AbortSignal.timeout(TIMEOUT_MS),
    };
    const request = (url.protocol === 'https:' ? https : http).request(url, options, (response) => {
      const status = response.statusCode ?? 0;
      response.destroy();
      if (status >= 200 && status < 300) resolve();
      else reject(new RefusedDelivery(status, response.headers['retry-after']));
    });
    request
      .on('error', (error) =>
        reject(error.name === 'AbortError' ? new Error(`No answer within ${TIMEOUT_MS / 1000} s.`) : error),
      )
      .end(body);
  });
}
