import { Injectable } from '@nestjs/common';
import { serialize } from 'cookie';
import type { FastifyReply } from 'fastify';
import { Authenticator } from '#auth/authenticator.js';
import { endSession, type Session } from '#auth/sessions.js';
import { Database } from '#database/database.js';
import { Admission, cookieOf, SESSION_COOKIE } from './admission.js';

@Injectable()
export class SessionCookies {
  constructor(
    private readonly admission: Admission,
    private readonly authenticator: Authenticator,
    private readonly database: Database,
  ) {}

  /** Ends the session that the browser had, and gives it this one, if any. */
  async replace(reply: FastifyReply, session: Session | null): Promise<void> {
    const before = cookieOf(reply.request.headers, SESSION_COOKIE);
    if (before) {
      await endSession(this.database, before);
      this.authenticator.forgetSession(before);
    }
    this.set(reply, SESSION_COOKIE, session?.token ?? '', session?.lifeS ?? 0, 'strict');
  }

  set(reply: FastifyReply, name: string, value: string, lifeS: number, sameSite: 'strict' | 'lax'): void {
    const { headers } = reply.request;
    const secure =
      headers['x-forwarded-proto'] === 'https' ||
      (headers.origin ?? this.admission.addressOf(headers)).startsWith('https:');
    void reply
      .header('set-cookie', serialize(name, value, { httpOnly: true, path: '/', maxAge: lifeS, sameSite, secure }))
      .header('cache-control', 'no-store');
  }
}
