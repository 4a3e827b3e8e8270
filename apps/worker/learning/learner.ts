import { fork, type ChildProcess } from 'node:child_process';
import { constants, getPriority, setPriority } from 'node:os';
import { RefusedError } from '#database/errors.js';
import type { Lesson } from '#estimator/learning/learn.js';
import type { Answer, Question } from './messages.js';

const HEAP_MIB = 1024;
const KEPT_STDERR_LENGTH = 4000;

/** Learning runs in a process of its own, which yields the cores to live work, and can be ended at any moment. */
export class Learner {
  private readonly child: ChildProcess;
  private readonly ended: Promise<never>;

  constructor(signal: AbortSignal) {
    const child = (this.child = fork(new URL('./learner-main.js', import.meta.url), {
      execArgv: [`--max-old-space-size=${HEAP_MIB}`],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      signal,
      killSignal: 'SIGKILL',
    }));
    let stderr = '';
    child.stderr?.on('data', (text: Buffer) => (stderr = (stderr + text.toString()).slice(0, KEPT_STDERR_LENGTH)));
    this.ended = new Promise((_resolve, reject) => {
      child.on('error', reject);
      child.once('close', (status, killedBy) =>
        reject(
          stderr.includes('heap out of memory')
            ? new RefusedError(`Learning needed more than its limit of ${HEAP_MIB} MiB.`)
            : new Error(`The learner's process ended with ${status ?? killedBy}: ${stderr}`),
        ),
      );
    });
    this.ended.catch(() => undefined);
    // Only root may raise a priority, which this would do under a worker that is lower still.
    if (child.pid) setPriority(child.pid, Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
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
