import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export const findProgram = (name) =>
  [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin']
    .map((directory) => join(directory, name))
    .find(existsSync);

const DEBIAN_POSTGRES = '/usr/lib/postgresql';

/** The programs of a Postgres of another major version than the embedded one, where Debian has installed one. */
export const otherPostgres = () =>
  (existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES) : [])
    .filter((version) => version !== '18' && Number(version) >= 15)
    .map((version) => join(DEBIAN_POSTGRES, version, 'bin'))
    .find((directory) => existsSync(join(directory, 'initdb')));
