// Writes the API's and the console's types from schema.graphql. With --check, only says whether they are up to date.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { outputsOf } from './codegen.js';

const CONSOLE = 'apps/console';

const read = (path) => ({ path, text: readFileSync(path, 'utf8') });
const operationFiles = readdirSync(CONSOLE, { recursive: true })
  .filter((name) => name.endsWith('.graphql'))
  .sort()
  .map((name) => read(join(CONSOLE, name)));

try {
  for await (const { path, text } of outputsOf(read('schema.graphql'), operationFiles)) {
    if (existsSync(path) && read(path).text === text) continue;
    if (process.argv.includes('--check')) {
      console.error(`${path} is stale. Run "npm run generate" and commit the result.`);
      process.exitCode = 1;
    } else {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text);
    }
  }
} catch (error) {
  // A GraphQL error's own text shows the file and the line.
  for (const each of error.errors ?? [error]) console.error(`${each}\n`);
  process.exitCode = 1;
}
