import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Config } from '#config/config.js';

const USUAL_ADDRESS = 'http://127.0.0.1:3000';

const fileIn = (dataDir: string): string => join(dataDir, 'address');

/** So that a command can print a link to the server that runs on the same data directory, if there is such a directory. */
export const recordAddress = ({ dataDir }: Config, url: string): Promise<void> =>
  writeFile(fileIn(dataDir), url).catch(() => undefined);

export const consoleAddress = async ({ publicUrl, dataDir }: Config): Promise<string> =>
  publicUrl ?? readFile(fileIn(dataDir), 'utf8').catch(() => USUAL_ADDRESS);
