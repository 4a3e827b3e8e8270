import { open, readFile, stat, writeFile } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import iconv from 'iconv-lite';
import { InputError } from '#estimator/input/input-error.js';
import { parseSpec, type PackSpec } from '#estimator/spec/spec.js';
import { detectEncoding } from '#logs/formats/lines.js';

const reasonOf = (error: NodeJS.ErrnoException): string =>
  error.code === 'ENOENT' ? 'no such file or directory' : error.message;
const cannotWrite =
  (path: string) =>
  (error: NodeJS.ErrnoException): never => {
    throw new InputError(`${path} cannot be written: ${reasonOf(error)}.`);
  };

export async function readText(path: string): Promise<string> {
  const bytes = await readFile(path).catch((error: NodeJS.ErrnoException) => {
    throw new InputError(`${path} cannot be read: ${reasonOf(error)}.`);
  });
  return iconv.decode(bytes, detectEncoding(bytes));
}

export async function readJson(path: string): Promise<unknown> {
  const text = await readText(path);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(`${path} is not valid JSON: ${(error as Error).message.replace(/\s+/g, ' ')}`);
  }
}

export const readSpec = async (path: string): Promise<PackSpec> => parseSpec(await readJson(path));

export const writeText = (path: string, text: string): Promise<void> => writeFile(path, text).catch(cannotWrite(path));

/** Rows of numbers stay on one line. */
export const writeJson = (path: string, value: unknown): Promise<void> =>
  writeText(
    path,
    `${JSON.stringify(value, null, 2).replace(/\[\s+([-\d.e,\s]+?)\s+\]/g, (_all, numbers: string) => `[${numbers.replace(/,\n\s+/g, ', ')}]`)}\n`,
  );

/** To the file, or without one to standard output. */
export async function writeStream(
  path: string | undefined,
  pieces: Iterable<string> | AsyncIterable<string | Uint8Array>,
): Promise<void> {
  if (path === undefined) await pipeline(Readable.from(pieces), process.stdout, { end: false });
  else
    await pipeline(
      Readable.from(pieces, { highWaterMark: 1 }),
      (await open(path, 'w').catch(cannotWrite(path))).createWriteStream(),
    );
}

/** A slip of the hand must not overwrite a log with its own results. */
export async function refuseOverwriting(inputs: string[], outputs: (string | undefined)[]): Promise<void> {
  const identity = (path: string): Promise<string | null> =>
    stat(path).then(
      (info) => (info.isFile() ? `${info.dev}:${info.ino}` : null),
      () => null,
    );
  const taken = await Promise.all(inputs.map(identity));
  for (const output of outputs) {
    const target = output === undefined ? null : await identity(output);
    if (target && taken.includes(target)) throw new InputError(`${output} is also an input, and would be overwritten.`);
  }
}
