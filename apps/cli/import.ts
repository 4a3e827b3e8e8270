import { InputError } from '#estimator/input-error.js';
import type { LogSample } from '#logs/log.js';
import { IDENTIFIER_RULE, isIdentifier } from '#telemetry/validate.js';
import { Client } from './client.js';
import { withLog, type ReaderFlags } from './open-log.js';

export interface ImportFlags extends ReaderFlags {
  pack: string;
  url: string;
  key: string;
}

/** Well inside the server's limits, whatever the number of cells. */
const VALUES_PER_REQUEST = 200_000;
const SAMPLES_PER_REQUEST = 2000;

export async function importLog(file: string, flags: ImportFlags): Promise<void> {
  if (!isIdentifier(flags.pack)) throw new InputError(`--pack ${IDENTIFIER_RULE}.`);
  const client = new Client(flags.url, flags.key);
  const summary = await withLog(file, flags, async (log, onProgress) => {
    if (log.layout.clock.isElapsed)
      throw new InputError(
        'Its times count from the start. Say when that was with --start, as in --start 2026-03-02T06:00:00Z.',
      );
    const widestSlot = Math.max(...log.layout.channels.map(({ slot }) => slot));
    const batchSize = Math.min(
      SAMPLES_PER_REQUEST,
      Math.ceil(VALUES_PER_REQUEST / (log.layout.channels.length + widestSlot)),
    );
    let accepted = 0;
    // One request at a time: where two rows disagree, the file's first must be stored first.
    const send = async (samples: LogSample[]): Promise<void> => {
      const receipt = await client.post(flags.pack, samples);
      accepted += receipt.accepted;
      for (const { index, field, reason } of receipt.rejected) log.reject(samples[index].line, `${field} ${reason}`);
    };
    let waiting: LogSample[] = [];
    for await (const samples of log.samples(onProgress)) {
      waiting = waiting.concat(samples);
      while (waiting.length >= batchSize) await send(waiting.splice(0, batchSize));
    }
    if (waiting.length > 0) await send(waiting);
    if (accepted === 0) throw new InputError('No row could be used.');
    return `Imported ${accepted} samples into ${flags.pack}${log.badRowCount > 0 ? `; ${log.badRowCount} rows were left out` : ''}.`;
  });
  console.log(summary);
}
