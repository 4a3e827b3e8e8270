#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { describeError } from '#config/log.js';
import { packagePath } from '#config/package-root.js';
import { InputError } from '#estimator/input-error.js';
import { addLogCommands } from './commands/logs.js';
import { addServerCommands } from './commands/server.js';

const [DONE, FAILED, BAD_INPUT] = [0, 1, 2];

const { version } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { version: string };
const program = new Command('packwatch')
  .description('Battery analytics for vehicle fleets')
  .version(version)
  .exitOverride();
addServerCommands(program);
addLogCommands(program);

// A reader such as `head` may leave early.
process.stdout.on('error', () => process.exit(DONE));

const status = await program.parseAsync().then(
  () => DONE,
  (error: unknown) => {
    if (error instanceof CommanderError) return error.exitCode === 0 ? DONE : BAD_INPUT;
    console.error(`packwatch: ${describeError(error)}`);
    if (process.env.LOG_LEVEL === 'debug') console.error(error);
    return error instanceof InputError ? BAD_INPUT : FAILED;
  },
);
// A driver that is still trying to reach its server must not keep the process alive.
process.stdout.write('', () => process.stderr.write('', () => process.exit(status)));
