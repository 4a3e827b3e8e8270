import { createPrivateKey, randomBytes, X509Certificate } from 'node:crypto';
import { z } from 'zod';
import { InputError } from '#estimator/input/input-error.js';
import { IDENTIFIER_RULE, isIdentifier, isObject } from '#telemetry/validate.js';
import { mappingOf, type Format } from './mapping/formats.js';
import { isTopicFilter } from './mapping/topics.js';
import { MAX_TOPIC_LENGTH } from './message.js';

const SCHEMES: Record<string, string | undefined> = {
  'mqtt:': 'mqtt:',
  'tcp:': 'mqtt:',
  'mqtts:': 'mqtts:',
  'ssl:': 'mqtts:',
  'ws:': 'ws:',
  'wss:': 'wss:',
};

export interface Credentials {
  username?: string | null;
  password?: string | null;
  clientCertificate?: string | null;
  clientKey?: string | null;
  /** A WebSocket address may carry a token. */
  query?: string | null;
}

export interface Settings {
  id: string;
  format: Format;
  mapping: Record<string, unknown> | null;
  packIdPrefix: string | null;
  packTypeId: string | null;
  fleetId: string | null;
  enabled: boolean;
  url: string | null;
  topic: string | null;
  clientId: string;
  caCertificate: string | null;
  credentials: Credentials;
}

function succeeds(parse: (text: string) => unknown): (text: string) => boolean {
  return (text) => {
    try {
      return Boolean(parse(text));
    } catch {
      return false;
    }
  };
}

const identifier = z.string().refine(isIdentifier, IDENTIFIER_RULE);
const line = (length: number) =>
  z
    .string()
    .max(length)
    .regex(/^[^\p{Cc}\p{Cs}]+$/u, 'must be text without control characters');
const pem = z
  .string()
  .max(30_000)
  .regex(/^[\t\n\r -~]*$/, 'must be PEM text');
const certificate = pem.refine(
  succeeds((text) => new X509Certificate(text)),
  'must be a certificate in PEM form',
);
const isBrokerUrl = succeeds((text) => {
  const { protocol, hostname, username, password } = new URL(text);
  return SCHEMES[protocol] && hostname && decodeURIComponent(`${username}:${password}`);
});

/** A field that is left out keeps its value, and null removes it. */
export const sourceEdit = z.object({
  id: identifier,
  format: z.custom<Format>().nullish(),
  mapping: z.unknown().optional(),
  packIdPrefix: identifier.nullish(),
  packTypeId: identifier.nullish(),
  fleetId: identifier.nullish(),
  enabled: z.boolean().nullish(),
  url: line(4000).refine(isBrokerUrl, 'must start with mqtt://, mqtts://, ws:// or wss:// and name a host').nullish(),
  topic: line(MAX_TOPIC_LENGTH).refine(isTopicFilter, 'may have + as a level, and # as the last one').nullish(),
  clientId: identifier.nullish(),
  caCertificate: certificate.nullish(),
  username: line(4000).nullish(),
  password: line(16_000).nullish(),
  clientCertificate: certificate.nullish(),
  clientKey: pem.refine(succeeds(createPrivateKey), 'must be a private key in PEM form, with no passphrase').nullish(),
});
export type SourceEdit = z.output<typeof sourceEdit>;

function withoutSecrets(given: string): { url: string; secrets: Credentials } {
  const { protocol, host, pathname, search, username, password } = new URL(given);
  const scheme = SCHEMES[protocol] ?? protocol;
  const isWebSocket = scheme.startsWith('ws');
  return {
    url: `${scheme}//${host}${isWebSocket ? pathname : ''}`,
    secrets: {
      ...(username && { username: decodeURIComponent(username) }),
      ...(password && { password: decodeURIComponent(password) }),
      ...(search && isWebSocket && { query: search }),
    },
  };
}

const given = <Fields extends object>(fields: Fields): Partial<Fields> =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Partial<Fields>;

export function editedSettings(before: Settings | undefined, edit: SourceEdit): Settings {
  const { username, password, clientCertificate, clientKey, ...plain } = edit;
  const merged = { ...before, ...given(plain) };
  const { format, mapping = null, topic = null } = merged;
  if (!format) throw new InputError('format: a source needs one.');
  mappingOf(format, mapping);
  const { url = null, secrets = {} } = merged.url ? withoutSecrets(merged.url) : {};
  if (url && !topic) throw new InputError('topic: a source with a url needs one, such as ovms/#.');
  // Kept for another address, they could be read by whoever listens there.
  const kept = url === before?.url ? before.credentials : {};
  const credentials = url
    ? { ...kept, ...secrets, ...given({ username, password, clientCertificate, clientKey }) }
    : {};
  if (credentials.password && !credentials.username) throw new InputError('username: a password needs one.');
  if (!credentials.clientCertificate !== !credentials.clientKey)
    throw new InputError('clientCertificate and clientKey: give both, or neither.');
  return {
    id: edit.id,
    format,
    mapping: isObject(mapping) ? mapping : null,
    packIdPrefix: merged.packIdPrefix ?? null,
    packTypeId: merged.packTypeId ?? null,
    fleetId: merged.fleetId ?? null,
    enabled: merged.enabled ?? true,
    url,
    topic,
    // Every broker takes 23 letters and digits.
    clientId: merged.clientId ?? `packwatch${randomBytes(7).toString('hex')}`,
    caCertificate: merged.caCertificate ?? null,
    credentials,
  };
}
