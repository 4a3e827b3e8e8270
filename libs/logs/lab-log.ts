import type { LabLog } from '#estimator/fitting/lab-log.js';
import type { Log, LogSample } from './log.js';

/** The whole log in memory and in time order, as a fit needs it. Of rows with one time, the first is kept. */
export async function readLabLog(name: string, log: Log): Promise<LabLog & { samples: LogSample[] }> {
  const batches: LogSample[][] = [];
  for await (const batch of log.samples()) batches.push(batch);
  const samples = batches
    .flat()
    .sort((a, b) => a.timeMs - b.timeMs)
    .filter((sample, at, all) => at === 0 || sample.timeMs > all[at - 1].timeMs);
  return { name, samples, chargeAh: samples.map(({ chargeAh }) => chargeAh ?? NaN) };
}
