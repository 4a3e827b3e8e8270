import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { openSync } from 'node:fs';
import { join } from 'node:path';
import { BASE_ENV, MAIN, SHARED_SETTINGS } from '../support/programs.js';
import prepare, { copyOfTemplate } from './templates.js';

/** Starts the one deployment that most tests share. It does not wait: `sharedDeployment` finds it when it is up. */
export default async function startShared() {
  await prepare();
  const dataDir = (process.env.TEST_SHARED_DIR = copyOfTemplate());
  const server = spawn(
    process.execPath,
    ['--min-semi-space-size=16', MAIN, 'serve', '--port', '0', '--data-dir', dataDir],
    {
      env: { ...BASE_ENV, ...SHARED_SETTINGS },
      stdio: ['ignore', ...['stdout', 'stderr'].map((name) => openSync(join(dataDir, name), 'w'))],
    },
  );
  const ended = once(server, 'exit');
  process.once('exit', () => server.kill());
  globalThis.stopShared = () => (server.kill(), ended);
}
