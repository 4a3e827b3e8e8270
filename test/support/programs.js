import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export const findProgram = (name) =>
  [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin']
    .map((directory) => join(directory, name))
    .find(existsSync);
