import { InputError } from '#estimator/input/input-error.js';
import { Client } from './client.js';
import { writeStream } from './files.js';

export interface ExportFlags {
  what: string;
  url: string;
  key: string;
  pack?: string;
  from?: string;
  to?: string;
  out?: string;
}

export async function exportCsv({ what, url, key, pack, from, to, out }: ExportFlags): Promise<void> {
  if (pack === undefined && what !== 'alerts') throw new InputError(`--pack is needed to export ${what}.`);
  const parameters = Object.entries({ packId: pack, from, to }).filter(
    (entry): entry is [string, string] => entry[1] !== undefined,
  );
  const { body } = await new Client(url, key).request(
    `/v1/export/${what}?${new URLSearchParams(parameters).toString()}`,
  );
  await writeStream(out, body ?? []);
}
