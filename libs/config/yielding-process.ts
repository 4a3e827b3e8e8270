import { fork, type ChildProcess, type ForkOptions } from 'node:child_process';
import { constants, getPriority, setPriority } from 'node:os';

const KEPT_STDERR_LENGTH = 4000;

export interface End {
  ranOutOfMemory: boolean;
  error: Error;
}

/** A process for heavy work, which yields the cores to live work, and can be ended at any moment. */
export function forkYielding(
  module: URL,
  heapMib: number,
  options: ForkOptions,
): { child: ChildProcess; ended: Promise<End> } {
  const child = fork(module, {
    execArgv: [`--max-old-space-size=${heapMib}`],
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    killSignal: 'SIGKILL',
    ...options,
  });
  let stderr = '';
  child.stderr?.on('data', (text: Buffer) => (stderr = (stderr + text.toString()).slice(0, KEPT_STDERR_LENGTH)));
  const ended = new Promise<End>((resolve) => {
    child.on('error', (error) => resolve({ ranOutOfMemory: false, error }));
    child.once('close', (status, killedBy) =>
      resolve({
        ranOutOfMemory: stderr.includes('heap out of memory'),
        error: new Error(`A helping process ended with ${status ?? killedBy}: ${stderr}`),
      }),
    );
  });
  // Only root may raise a priority, which this would do under a parent that is lower still.
  if (child.pid) setPriority(child.pid, Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
  return { child, ended };
}
