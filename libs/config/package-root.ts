import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

function findRoot(directory: string): string {
  return existsSync(join(directory, 'package.json')) || dirname(directory) === directory
    ? directory
    : findRoot(dirname(directory));
}

const root = findRoot(dirname(fileURLToPath(import.meta.url)));

/** A file that ships with the package, from source and from the build alike. */
export const packagePath = (...parts: string[]): string => join(root, ...parts);
