import { LRUCache } from 'lru-cache';
import { selectList, type Database } from '#database/database.js';
import { hashKey } from './keys.js';
import { UnauthenticatedError, type Caller } from './roles.js';

/** How long a key is trusted without asking the database again, and so how long a revoked one may still work. */
export const KEY_CACHE_MS = 2000;
const BEARER = /^Bearer +(pw_[\w-]{43}) *$/i;
const LOOKUP = `
  SELECT api_keys.id AS "keyId", api_keys.name AS "keyName",
    ${selectList(['tenantId', 'role', 'packId', 'samplesPerSecond', 'maxPacks', 'rawKeptFromMs'])}
  FROM api_keys JOIN tenants ON tenants.id = tenant_id
  WHERE hash = $1 AND revoked_at IS NULL`;

export class Authenticator {
  private readonly callers: LRUCache<string, Promise<Caller>>;

  constructor(private readonly database: Database) {
    this.callers = new LRUCache({ max: 50_000, ttl: KEY_CACHE_MS });
  }

  /** Takes the value of an Authorization header. */
  authenticate(header: unknown): Promise<Caller> {
    const key = typeof header === 'string' ? BEARER.exec(header)?.[1] : undefined;
    if (!key) return Promise.reject(new UnauthenticatedError());
    let caller = this.callers.get(key);
    if (!caller) this.callers.set(key, (caller = this.lookUp(key)));
    return caller;
  }

  private async lookUp(key: string): Promise<Caller> {
    const rows = await this.database.acrossTenants<Caller>(LOOKUP, [hashKey(key)]).catch((error: unknown) => {
      this.callers.delete(key);
      throw error;
    });
    if (rows.length === 0) throw new UnauthenticatedError();
    return rows[0];
  }
}
