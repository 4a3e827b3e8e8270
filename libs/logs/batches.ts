import { InputError } from '#estimator/input/input-error.js';
import { IDENTIFIER_RULE, isIdentifier } from '#telemetry/validate.js';
import type { Log, LogSample } from './log.js';
import type { Part } from './parts.js';

/** Well inside the server's limits, whatever the number of cells. */
const VALUES_PER_BATCH = 200_000;
const SAMPLES_PER_BATCH = 2000;

export interface ImportBatch {
  part: Part;
  packId: string;
  samples: LogSample[];
}

/** A vehicle's own name is its pack's id, behind `pack` where that is given too. */
export function packIdOf(log: Log, { vehicle }: Part, pack: string | undefined): string | undefined {
  const isOnlyOne = log.parts.every((other) => other.vehicle === vehicle);
  if (vehicle === undefined || (pack !== undefined && isOnlyOne)) return pack;
  return pack === undefined ? vehicle : `${pack}-${vehicle}`;
}

/** To be stored one at a time: where two rows disagree, the file's first must be stored first. */
export async function* importBatches(
  log: Log,
  pack: string | undefined,
  onProgress?: (share: number) => void,
): AsyncIterable<ImportBatch> {
  const packIds = log.parts.map((part) => packIdOf(log, part, pack));
  for (const [at, packId] of packIds.entries()) {
    if (packId === undefined) throw new InputError('Say which pack it belongs to with --pack.');
    if (!isIdentifier(packId))
      throw new InputError(
        `The pack id of the vehicle ${JSON.stringify(log.parts[at].vehicle?.slice(0, 40))} ${IDENTIFIER_RULE}.`,
      );
  }
  for (const [at, part] of log.parts.entries()) {
    const [{ channels }, packId = ''] = [part.layout, packIds[at]];
    const widestSlot = Math.max(...channels.map(({ slot }) => slot));
    const size = Math.min(SAMPLES_PER_BATCH, Math.ceil(VALUES_PER_BATCH / (channels.length + widestSlot)));
    let waiting: LogSample[] = [];
    for await (const samples of log.samplesOf(part, onProgress)) {
      waiting = waiting.concat(samples);
      while (waiting.length >= size) yield { part, packId, samples: waiting.splice(0, size) };
    }
    if (waiting.length > 0) yield { part, packId, samples: waiting };
  }
}
