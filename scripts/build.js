// Installs and builds whatever is missing or older than its sources, so that a fresh clone needs only Node.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';

const STAMP = 'dist/.built';
const SOURCES = ['apps', 'libs', 'bench', 'prisma', 'package.json', 'tsconfig.json'];

const run = (command) =>
  execSync(command, { stdio: ['ignore', 2, 2], env: { ...process.env, CHECKPOINT_DISABLE: '1' } });
const changedMs = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);
const newestMs = (path) =>
  statSync(path).isDirectory()
    ? Math.max(0, ...readdirSync(path).map((name) => newestMs(`${path}/${name}`)))
    : path.endsWith('.test.ts')
      ? 0
      : changedMs(path);

/** tsc leaves the output of a file that was moved or removed, and an old import would still find it. */
function removeOrphans() {
  for (const output of existsSync('dist') ? readdirSync('dist', { recursive: true }) : []) {
    const source = /^((?:apps|libs|bench)\b.*?)\.(?:js|d\.ts)$/.exec(output)?.[1];
    if (source ? !existsSync(`${source}.ts`) : /^libs\b.*\.json$/.test(output) && !existsSync(output))
      rmSync(`dist/${output}`);
  }
}

const isInstalling = process.env.npm_lifecycle_event === 'prepare';
if (
  !isInstalling &&
  (!existsSync('node_modules/typescript') ||
    changedMs('package-lock.json') > changedMs('node_modules/.package-lock.json') + 60_000)
) {
  run('npm ci --include=dev --no-audit --no-fund --loglevel=error');
}
if (process.argv.includes('--force') || Math.max(...SOURCES.map(newestMs)) > changedMs(STAMP)) {
  console.error('Building Packwatch…');
  run('npm exec --no -- prisma generate --no-hints');
  run('npm exec --no -- tsc');
  removeOrphans();
  run('npm exec --no -- vite build apps/console --logLevel warn');
  if (process.platform !== 'win32') run('chmod +x dist/apps/cli/main.js');
  writeFileSync(STAMP, '');
}
