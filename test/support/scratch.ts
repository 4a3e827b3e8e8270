import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const directories = [];
const users = [];

afterAll(async () => {
  for (const stop of users.reverse()) await stop();
  for (const directory of directories) rmSync(directory, { recursive: true, force: true, maxRetries: 10 });
});

/** Removed after the file's last test. */
export function scratchDir() {
  directories.push(mkdtempSync(join(tmpdir(), 'packwatch-test-')));
  return directories.at(-1);
}

/** `stop` runs after the file's last test, while the directories are still there. The last one given runs first. */
export const beforeRemoval = (stop) => void users.push(stop);
