import { RefusedError } from '#database/errors.js';

export const ROLES = ['admin', 'manager', 'operator', 'ingest'] as const;
export type Role = (typeof ROLES)[number];

const ALLOWED = {
  post: ['ingest', 'admin'],
  read: ['operator', 'manager', 'admin'],
  edit: ['manager', 'admin'],
  administer: ['admin'],
} satisfies Record<string, Role[]>;
export type Permission = keyof typeof ALLOWED;

/** Who is asking, and what their tenant is allowed. */
export interface Caller {
  tenantId: string;
  keyId: string;
  keyName: string;
  role: Role;
  /** The one pack that the key may post for. */
  packId: string | null;
  samplesPerSecond: number | null;
  maxPacks: number | null;
  rawKeptFromMs: number;
}

export class UnauthenticatedError extends RefusedError {
  constructor() {
    super('The key is missing, unknown or revoked. Send "Authorization: Bearer KEY".');
  }
}

export class ForbiddenError extends RefusedError {}

export function authorise(caller: Caller, permission: Permission): Caller {
  const allowed: Role[] = ALLOWED[permission];
  if (!allowed.includes(caller.role))
    throw new ForbiddenError(`This needs a key with the role ${allowed.join(' or ')}; this one is ${caller.role}.`);
  return caller;
}
