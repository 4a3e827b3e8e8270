import { Command, CommanderError } from 'commander';
import { numberFlag } from '#config/flags.js';
import { describeError } from '#config/log.js';
import { RefusedError } from '#database/errors.js';
import { InputError } from '#estimator/input/input-error.js';
import type { ListenFlags, Service } from './service.js';

const [DONE, FAILED, BAD_INPUT] = [0, 1, 2];

export const withDatabaseFlags = (command: Command): Command =>
  command.option(
    '--data-dir <dir>',
    'where the embedded database lives (default: .packwatch); unused with DATABASE_URL',
  );

export const withListenFlags = (command: Command): Command =>
  command
    .option('--host <host>', 'address to listen on', '127.0.0.1')
    .option('--port <port>', 'port to listen on; 0 picks a free one', numberFlag(0, 65_535), 3000);

/** Runs a program made with `exitOverride()`, and ends the process with its status. */
export async function runAndExit(program: Command): Promise<void> {
  // A reader such as `head` may leave early.
  process.stdout.on('error', () => process.exit(DONE));
  const status = await program.parseAsync().then(
    () => DONE,
    (error: unknown) => {
      if (error instanceof CommanderError) return error.exitCode === 0 ? DONE : BAD_INPUT;
      console.error(`packwatch: ${describeError(error)}`);
      if (process.env.LOG_LEVEL === 'debug') console.error(error);
      return error instanceof InputError || error instanceof RefusedError ? BAD_INPUT : FAILED;
    },
  );
  // A driver that is still trying to reach its server must not keep the process alive.
  process.stdout.write('', () => process.stderr.write('', () => process.exit(status)));
}

/** The whole `main` of one service. */
export const runAlone = (service: Service): Promise<void> =>
  runAndExit(
    withListenFlags(withDatabaseFlags(new Command(`packwatch-${service.name}`).exitOverride())).action(
      async (flags: ListenFlags) => (await import('./service.js')).runService(service, flags),
    ),
  );
