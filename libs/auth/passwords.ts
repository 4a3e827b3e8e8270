import { hash, verify } from '@node-rs/argon2';
import type { Database } from '#database/database.js';
import { RefusedError } from '#database/errors.js';

const [SHORTEST, LONGEST] = [8, 1024];
/** Argon2id, as OWASP advises. */
const COST = { memoryCost: 19 * 1024, timeCost: 2, parallelism: 1 };

/** Keyboards differ in how they compose a letter with its accent. */
const normalised = (password: string): string => password.normalize('NFKC');

export function checkNewPassword(password: string): void {
  if (password.length < SHORTEST || password.length > LONGEST)
    throw new RefusedError(`password: must have ${SHORTEST} to ${LONGEST} characters.`);
}

const hashPassword = (password: string): Promise<string> => hash(normalised(password), COST);

/** Those of the hashes stored for this address, in any tenant, that the password fits. It costs as much with none. */
export async function fittingHashes(database: Database, email: string, password: string): Promise<string[]> {
  const rows = await database.acrossTenants<{ hash: string }>(
    'SELECT DISTINCT password_hash AS hash FROM people WHERE email = $1 AND password_hash IS NOT NULL',
    [email],
  );
  if (rows.length === 0) await hashPassword(password);
  const fits = await Promise.all(rows.map((row) => verify(row.hash, normalised(password))));
  return rows.filter((_row, at) => fits[at]).map((row) => row.hash);
}

/** A password that the person already has is stored as the same hash, so that signing in costs one check. */
export async function hashToStore(database: Database, email: string, password: string): Promise<string> {
  checkNewPassword(password);
  return (await fittingHashes(database, email, password)).at(0) ?? hashPassword(password);
}
