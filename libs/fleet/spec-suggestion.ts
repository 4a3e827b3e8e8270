import type { Tx } from '#database/database.js';
import type { ChemistryName } from '#estimator/model/chemistry.js';
import type { Sample } from '#estimator/input/sample.js';
import type { PackSpec } from '#estimator/spec/spec.js';
import { latestChunks } from '#history/latest-chunks.js';
import { DamagedChunkError, decodeChunk } from '#telemetry/chunk/codec.js';
import { sampleAt } from '#telemetry/samples.js';
import { suggestSpec, type Suggestion } from '#telemetry/suggestion.js';

/** Days of an ordinary feed, and little enough to decode within a request. */
const ALLOWANCE = { samples: 20_000, closestMs: 1, bytes: 2 ** 20 };
const NICKEL_RICH: ChemistryName[] = ['NMC', 'NCA', 'LCO', 'LMO'];
/** What is counted now, over what is rated. */
const [LOWEST_SOH, HIGHEST_SOH] = [0.65, 1.15];

function* samplesOf(chunks: Buffer[]): Iterable<Sample[]> {
  for (const chunk of chunks) {
    try {
      const frame = decodeChunk(chunk);
      yield Array.from(frame.timesMs, (_timeMs, row) => sampleAt(frame, row));
    } catch (error) {
      if (!(error instanceof DamagedChunkError)) throw error;
    }
  }
}

function fits({ chemistry, cellsInSeries, capacityAh }: Suggestion, spec: PackSpec): boolean {
  const soh = (capacityAh ?? spec.capacityAh) / spec.capacityAh;
  const isAlike = chemistry === spec.chemistry || (chemistry === 'NMC' && NICKEL_RICH.includes(spec.chemistry));
  return isAlike && cellsInSeries === spec.cellsInSeries && soh > LOWEST_SOH && soh < HIGHEST_SOH;
}

/** From the pack's latest telemetry, with the tenant's types that it could be of. Null where that shows nothing. */
export async function suggestionFor(tx: Tx, packId: string): Promise<(Suggestion & { packTypeIds: string[] }) | null> {
  const suggestion = await suggestSpec(samplesOf(await latestChunks(tx, packId, 0, ALLOWANCE)));
  if (suggestion.reasons.length === 0) return null;
  const types = await tx.query<{ id: string; spec: PackSpec }>(
    `SELECT id, spec - 'cellModel' AS spec FROM pack_types WHERE tenant_id = $1 AND NOT archived ORDER BY id`,
  );
  return { ...suggestion, packTypeIds: types.filter(({ spec }) => fits(suggestion, spec)).map(({ id }) => id) };
}
