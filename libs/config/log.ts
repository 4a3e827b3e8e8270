import { destination, pino } from 'pino';

/** JSON lines on stderr. An error is logged by message and stack alone: drivers hang credentials on its other fields. */
export const log = pino(
  {
    level: ['debug', 'warn', 'error', 'silent'].find((level) => level === process.env.LOG_LEVEL) ?? 'info',
    serializers: {
      err: (error: unknown) =>
        error instanceof Error ? { message: describeError(error), stack: error.stack } : String(error),
    },
  },
  destination({ dest: 2, sync: true }),
);

/** A refused connection to a name with several addresses has a code but no message. */
export const describeError = (error: unknown): string =>
  error instanceof Error ? error.message || String((error as NodeJS.ErrnoException).code) : String(error);

const QUIET_MS = 10_000;
const lastWarnedMs = new Map<string, number>();

/** For trouble that repeats many times a second while a server is away. */
export function warnOccasionally(message: string, error: unknown): void {
  if (Date.now() - (lastWarnedMs.get(message) ?? 0) < QUIET_MS) return;
  lastWarnedMs.set(message, Date.now());
  log.warn({ reason: describeError(error) }, message);
}
