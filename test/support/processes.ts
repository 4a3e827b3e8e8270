import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeRemoval } from './scratch.js';
import { BASE_ENV, MAIN } from './programs.js';

/** Most processes here end before optimising their code, or collecting on a second core, has paid. */
const BRIEF_PROCESS_FLAGS = [
  '--interrupt-budget=1000000',
  '--single-threaded-gc',
  '--min-semi-space-size=16',
  '--initial-old-space-size=200',
];

/** The pauses grow with the wait, so that a short one ends promptly and a long one leaves the cores to the work. */
async function retried(attempt, timeoutMs = 120_000) {
  const startMs = Date.now();
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() - startMs > timeoutMs) throw error;
    }
    await sleep(Math.min(30 + (Date.now() - startMs) / 3, 500));
  }
}

/** Polls until `check` gives something truthy, and returns that. */
export const eventually = (check, timeoutMs) =>
  retried(async () => {
    const result = await check();
    if (!result) throw new Error(`Still ${result}: ${check}`);
    return result;
  }, timeoutMs);

/** Polls until the `expect`s in `assertions` hold. */
export async function expectSoon(assertions, timeoutMs) {
  if ((await retried(assertions, timeoutMs)) !== undefined)
    throw new Error(`This returns a value, which is for \`eventually\`: ${assertions}`);
}

/** `test`, or one that says that it was skipped for want of a program. */
export const testWith = (found, what) =>
  found ? test : (name, run) => test.skip(`${name} (skipped: ${what} is not installed)`, run);

/** What a command that fails should print. */
export const oneLine = (pattern) => expect.stringMatching(new RegExp(`^packwatch: [^\\n]*${pattern}[^\\n]*\\n$`));

/** For a program that refuses to run as root. */
export const UNPRIVILEGED = process.getuid?.() === 0 ? { uid: 65_534, gid: 65_534 } : {};

export class Child {
  stdout = '';
  stderr = '';
  hasEnded = false;

  constructor(program, args, { env, input, ...options } = {}) {
    this.process = spawn(program, args, { env: { ...BASE_ENV, ...env }, ...options });
    for (const stream of ['stdout', 'stderr'])
      this.process[stream].setEncoding('utf8').on('data', (text) => (this[stream] += text));
    this.process.stdin.on('error', () => undefined).end(input);
    beforeRemoval(() => this.stop());
    this.ended = once(this.process, 'close').then(([status]) => {
      this.hasEnded = true;
      return { status, stdout: this.stdout, stderr: this.stderr };
    });
  }

  async printed(pattern) {
    while (!pattern.test(this.stdout)) {
      if (this.hasEnded) throw new Error(`It ended without printing ${pattern}: ${this.stderr}`);
      await Promise.race([once(this.process.stdout, 'data'), this.ended]);
    }
    return pattern.exec(this.stdout);
  }

  stop(signal = 'SIGTERM') {
    this.process.kill('SIGCONT');
    this.process.kill(signal);
    return this.ended;
  }
}

export const packwatch = (args, options) =>
  new Child(process.execPath, [...BRIEF_PROCESS_FLAGS, process.env.TEST_MAIN ?? MAIN, ...args.map(String)], options)
    .ended;

export async function succeeds(args, options) {
  const { status, stdout, stderr } = await packwatch(args, options);
  if (status !== 0) throw new Error(`packwatch ${args.join(' ')} ended with ${status}: ${stderr}`);
  return stdout;
}

export async function serve(args, env) {
  const child = new Child(
    process.execPath,
    [...BRIEF_PROCESS_FLAGS, process.env.TEST_MAIN ?? MAIN, ...args.map(String)],
    { env },
  );
  child.url = (await child.printed(/listening on (\S+)/))[1];
  child.metricsUrl = /Metrics are at (\S+)/.exec(child.stdout)?.[1] ?? `${child.url}/metrics`;
  return child;
}
