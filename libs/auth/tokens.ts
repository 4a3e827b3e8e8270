import { createHash, randomBytes } from 'node:crypto';

/** For keys, sessions and links. */
export const newToken = (): string => randomBytes(32).toString('base64url');

/** A token is 256 random bits, so a plain hash is as good as a slow one. */
export const hashToken = (token: string): string => createHash('sha256').update(token).digest('hex');
