import { RateLimiterPostgres, RateLimiterRes } from 'rate-limiter-flexible';
import type { Database } from '#database/database.js';
import { ThrottledError } from './roles.js';
import { hashToken } from './tokens.js';

/** One guesser is stopped well before they could lock a person out, or the others behind their address. */
const LIMITS = {
  pair: { points: 10, duration: 900 },
  client: { points: 100, duration: 900 },
  account: { points: 50, duration: 3600 },
  // Choosing a password also shows whether the person has it elsewhere.
  choice: { points: 10, duration: 3600 },
};
type Count = [limit: keyof typeof LIMITS, key: string];

const pairOf = (email: string, client: string): Count => ['pair', `${client} ${email}`];

/** Counts guesses in Postgres, across processes, and alike whether or not an address has an account. */
export class Throttle {
  private readonly limiters = new Map<string, RateLimiterPostgres>();

  constructor(private readonly database: Database) {}

  /** Counted before the check, so that guesses sent together do not slip through. A right one is given back. */
  async guess<Result>(email: string, client: string, check: () => Promise<Result | null>): Promise<Result | null> {
    const counts: Count[] = [pairOf(email, client), ['client', client], ['account', email]];
    for (const count of counts) await this.consume(count);
    const result = await check();
    if (result !== null) for (const [limit, key] of counts) await this.limiter(limit).reward(hashToken(key));
    return result;
  }

  /** The account's own count stays, since the admin of any tenant can issue a link for any address. */
  async forgive(email: string, client: string): Promise<void> {
    const [limit, key] = pairOf(email, client);
    await this.limiter(limit).delete(hashToken(key));
  }

  choice(email: string): Promise<void> {
    return this.consume(['choice', email]);
  }

  private async consume([limit, key]: Count): Promise<void> {
    await this.limiter(limit)
      .consume(hashToken(key))
      .catch((refusal: unknown) => {
        throw refusal instanceof RateLimiterRes ? new ThrottledError(refusal.msBeforeNext / 1000) : refusal;
      });
  }

  private limiter(limit: Count[0]): RateLimiterPostgres {
    const limiter =
      this.limiters.get(limit) ??
      new RateLimiterPostgres({
        ...LIMITS[limit],
        keyPrefix: limit,
        tableName: 'sign_in_attempts',
        tableCreated: true,
        storeType: 'pool',
        // Without the statement's name, which a pooler would lose.
        storeClient: {
          query: async ({ text, values }: { text: string; values: unknown[] }) => {
            const rows = await this.database.acrossTenants(text, values);
            return { rows, rowCount: rows.length };
          },
        },
      });
    this.limiters.set(limit, limiter);
    return limiter;
  }
}
