import type { ChildProcess } from 'node:child_process';
import { forkYielding } from '#config/yielding-process.js';
import { RefusedError } from '#database/errors.js';
import type { Lesson } from '#estimator/fitting/types/learn.js';
import type { Answer, Question } from './messages.js';

const HEAP_MIB = 1024;

/** Learning runs in a process of its own. */
export class Learner {
  private readonly child: ChildProcess;
  private readonly ended: Promise<never>;

  constructor(signal: AbortSignal) {
    const { child, ended } = forkYielding(new URL('./learner-main.js', import.meta.url), HEAP_MIB, { signal });
    this.child = child;
    this.ended = ended.then(({ ranOutOfMemory, error }) => {
      throw ranOutOfMemory ? new RefusedError(`Learning needed more than its limit of ${HEAP_MIB} MiB.`) : error;
    });
    this.ended.catch(() => undefined);
  }

  async ask(question: Question, onProgress?: (share: number) => void): Promise<Lesson | null> {
    const answered = new Promise<Lesson | null>((resolve, reject) =>
      this.child.on('message', (answer: Answer) => {
        if ('progress' in answer) onProgress?.(answer.progress);
        else if ('refusal' in answer) reject(new RefusedError(answer.refusal));
        else resolve(answer.lesson);
      }),
    );
    // A failure to send means that the process has ended, which says why.
    this.child.send(question, () => undefined);
    return Promise.race([answered, this.ended]).finally(() => this.child.removeAllListeners('message'));
  }

  stop(): void {
    this.child.kill('SIGKILL');
  }
}
