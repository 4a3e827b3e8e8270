import { setTimeout as sleep } from 'node:timers/promises';
import { warnOccasionally } from '#config/log.js';

const ANSWER_WITHIN_MS = 4000;

/** What a process needs in order to do its job. Each service adds its own needs. */
export class Readiness {
  private readonly checks = new Map<string, () => Promise<unknown>>();

  /** `trouble` is what anyone is told while `check` rejects. The reason goes to the log. */
  add(trouble: string, check: () => Promise<unknown>): void {
    this.checks.set(trouble, check);
  }

  async troubles(): Promise<string[]> {
    const overdue = sleep(ANSWER_WITHIN_MS, undefined, { ref: false }).then(() =>
      Promise.reject(new Error('No answer')),
    );
    const found = await Promise.all(
      [...this.checks].map(([trouble, check]) =>
        Promise.race([check(), overdue]).then(
          () => [],
          (error: unknown) => (warnOccasionally(`Not ready: ${trouble}`, error), [trouble]),
        ),
      ),
    );
    return found.flat();
  }
}
