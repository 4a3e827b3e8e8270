import { InputError } from '#estimator/input/input-error.js';
import { importBatches } from '#logs/batches.js';
import { IDENTIFIER_RULE, isIdentifier } from '#telemetry/validate.js';
import { Client } from './client.js';
import { withLog, type ReaderFlags } from './open-log.js';
import { statedSpec, type SpecFlags } from './spec-flags.js';

export interface ImportFlags extends ReaderFlags, SpecFlags {
  pack?: string;
  url: string;
  key: string;
}

export async function importLog(files: string[], flags: ImportFlags): Promise<void> {
  if (flags.pack !== undefined && !isIdentifier(flags.pack)) throw new InputError(`--pack ${IDENTIFIER_RULE}.`);
  const client = new Client(flags.url, flags.key);
  const purpose = { spec: await statedSpec(flags), needsDates: true, takesEveryVehicle: true };
  const summary = await withLog(files, flags, purpose, async (log, onProgress) => {
    const counts = new Map<string, number>();
    for await (const { part, packId, samples } of importBatches(log, flags.pack, onProgress)) {
      const { accepted, rejected } = await client.post(packId, samples);
      if (accepted > 0) counts.set(packId, (counts.get(packId) ?? 0) + accepted);
      for (const { index, field, reason } of rejected) log.reject(part, samples[index].line, `${field} ${reason}`);
    }
    if (counts.size === 0) throw new InputError('No row could be used.');
    const done = [...counts].map(([packId, count]) => `${count} samples into ${packId}`).join(', ');
    return `Imported ${done}${log.badRowCount > 0 ? `; ${log.badRowCount} rows were left out` : ''}.`;
  });
  console.log(summary);
}
