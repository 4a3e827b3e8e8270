import { secondsOf, sendAll } from './load.js';
import { Packwatch, packIdsOf, telemetryRequest } from './packwatch.js';
import { medianOf, ratioRow, shown } from './rounds.js';
import { isInstalled, type Service } from './service.js';
import { timePackwatch } from './throughput.js';
import { BATCH_SIZE, batchesOf, jsonBody, PACKS, ROWS, simulated, valueCount } from './workload.js';

const BASE_PACKS = 12;
const BASE_ROWS = 2400;
const LIVE_PACKS = 300;
const LIVE_BATCH_SIZE = 6;

/** Microseconds a value, until every pack is up to date. The packs report in turn, as a fleet does. */
function costOf(packwatch: Packwatch, server: Service, packCount: number, rows: number): Promise<number> {
  const { spec, samples } = simulated(rows);
  const bodies = batchesOf(samples, BATCH_SIZE).map(jsonBody);
  return medianOf(async () => {
    const tenant = await packwatch.tenant(packIdsOf(packCount), spec);
    const connections = batchesOf(packIdsOf(packCount), packCount / PACKS).map((ids) =>
      bodies.flatMap((body) => ids.map((id) => telemetryRequest(tenant.key, id, body))),
    );
    return (
      (1e6 *
        (await secondsOf(() =>
          sendAll([server.port], connections).then(() => packwatch.analysed(tenant, packCount * rows)),
        ))) /
      (packCount * valueCount(samples))
    );
  });
}

export const growthRows = (): Promise<string[][]> =>
  Packwatch.with(async (packwatch) => {
    const server = await packwatch.serve('all');
    const base = await costOf(packwatch, server, BASE_PACKS, BASE_ROWS);
    return [
      ratioRow(
        'Cost per value: ten times the packs',
        await costOf(packwatch, server, 10 * BASE_PACKS, BASE_ROWS),
        base,
        'µs',
        '≤ 1.3',
      ),
      ratioRow(
        'Cost per value: ten times the history',
        await costOf(packwatch, server, BASE_PACKS, 10 * BASE_ROWS),
        base,
        'µs',
        '≤ 1.3',
      ),
      ['Peak memory of one process with all roles', '', '< 512 MiB', `${shown(server.peakMib)} MiB`],
    ];
  });

/** Every small batch is a job of its own, as in a live fleet that the workers keep up with. */
async function liveRow(packwatch: Packwatch, ingest: Service): Promise<string[]> {
  const { spec, samples } = simulated(ROWS);
  const ids = packIdsOf(LIVE_PACKS);
  const tenant = await packwatch.tenant(ids, spec);
  const position = (): Promise<number> => packwatch.number(`SELECT pg_current_wal_lsn() - '0/0'`);
  let sent = 0;
  const sendRound = (size: number): Promise<void> => {
    const body = jsonBody(samples.slice(sent, (sent += size)));
    return sendAll(
      [ingest.port],
      batchesOf(
        ids.map((id) => telemetryRequest(tenant.key, id, body)),
        LIVE_PACKS / PACKS,
      ),
    ).then(() => packwatch.analysed(tenant, LIVE_PACKS * sent));
  };
  await sendRound(1500);
  const [walBefore, sentBefore] = [await position(), sent];
  const roundS = await medianOf(() => secondsOf(() => sendRound(LIVE_BATCH_SIZE)), 7);
  const walKib = ((await position()) - walBefore) / 1024 / ((LIVE_PACKS * (sent - sentBefore)) / LIVE_BATCH_SIZE);
  return [
    `Live fleet, ${LIVE_BATCH_SIZE} samples a request, one job each`,
    '',
    '',
    `${shown(LIVE_PACKS / roundS)} requests/s analysed, ${shown(walKib)} KiB of WAL each`,
  ];
}

export async function scaleOutRows(): Promise<string[][]> {
  if (!isInstalled('redis-server')) return [['Scale-out on Redis', 'skipped', '', '']];
  return Packwatch.with(async (packwatch) => {
    await packwatch.useRedis();
    const workload = simulated(ROWS);
    const rate = async (ingests: Service[]): Promise<number> =>
      (PACKS * valueCount(workload.samples)) /
      1e6 /
      (await timePackwatch(
        packwatch,
        ingests.map(({ port }) => port),
        workload,
        true,
      ));
    const [ingest, worker] = [await packwatch.serve('ingest'), await packwatch.serve('worker')];
    const single = await rate([ingest]);
    const live = await liveRow(packwatch, ingest);
    const memory = [
      'Peak memory of an ingest and of a worker process',
      '',
      '< 512 MiB',
      `${shown(ingest.peakMib)} and ${shown(worker.peakMib)} MiB`,
    ];
    await packwatch.serve('worker');
    return [
      ratioRow(
        'On Redis: two ingests and two workers ÷ one of each',
        await rate([ingest, await packwatch.serve('ingest')]),
        single,
        'million values/s',
        '',
      ),
      live,
      memory,
    ];
  });
}
