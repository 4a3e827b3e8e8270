import { postRequest, secondsOf, sendAll } from './load.js';
import { Packwatch, packIdsOf, telemetryRequest } from './packwatch.js';
import { startInfluxDb, startParseOnly, startVictoriaMetrics, type Peer } from './peers.js';
import { medianOf, ratioRow, ROUNDS, shown } from './rounds.js';
import {
  BATCH_SIZE,
  batchesOf,
  jsonBody,
  lineProtocolBody,
  PACKS,
  valueCount,
  type BodyFor,
  type Workload,
} from './workload.js';

const JSON_TYPE = { 'content-type': 'application/json' };
const SINGLE_PACKS = 1000;
const SINGLE_ROUNDS = 20;
const SINGLE_CONNECTIONS = 50;

async function timePeer(
  peer: Peer | null,
  bodies: BodyFor[],
  headers = {},
): Promise<{ seconds: number; bytes: number }> {
  if (!peer) return { seconds: NaN, bytes: NaN };
  const seconds = await medianOf((round) => {
    const connections = packIdsOf(PACKS, `round-${round}`).map((id) =>
      bodies.map((body) => postRequest(peer.writePath, body(id), headers)),
    );
    return secondsOf(() => sendAll([peer.service.port], connections));
  });
  return { seconds, bytes: await peer.finish() };
}

/** Ingestion alone, or with a worker until every pack is up to date. */
export function timePackwatch(
  packwatch: Packwatch,
  ports: number[],
  { spec, samples }: Workload,
  withAnalysis: boolean,
): Promise<number> {
  const bodies = batchesOf(samples, BATCH_SIZE).map(jsonBody);
  return medianOf(async () => {
    const tenant = await packwatch.tenant(packIdsOf(PACKS), spec);
    const connections = packIdsOf(PACKS).map((id) => bodies.map((body) => telemetryRequest(tenant.key, id, body)));
    return secondsOf(() =>
      sendAll(ports, connections).then(() =>
        withAnalysis ? packwatch.analysed(tenant, PACKS * samples.length) : undefined,
      ),
    );
  });
}

/** Tables with their indexes and TOAST, as they lie after compaction and a plain VACUUM. */
async function sizesOf(packwatch: Packwatch): Promise<Record<string, number>> {
  await packwatch.compact();
  const sizes: Record<string, number> = {};
  for (const table of ['raw_chunks_sealed', 'raw_chunks_hot', 'inbox', 'estimate_chunks', 'rollups', 'checkpoints']) {
    sizes[table] = await packwatch.number(
      `SELECT coalesce(sum(pg_total_relation_size(relid)), pg_total_relation_size($1::regclass))
       FROM pg_partition_tree($1::regclass)`,
      [table],
    );
  }
  return sizes;
}

export async function throughputRows(workload: Workload): Promise<string[][]> {
  const batches = batchesOf(workload.samples, BATCH_SIZE);
  const values = PACKS * valueCount(workload.samples);
  const rate = (seconds: number): number => values / seconds / 1e6;
  const perValue = (bytes: number): number => bytes / values / (ROUNDS + 1);
  const parseOnly = await timePeer(await startParseOnly(), batches.map(jsonBody), JSON_TYPE);
  const ingestS = await Packwatch.with(async (packwatch) =>
    timePackwatch(packwatch, [(await packwatch.serve('ingest')).port], workload, false),
  );
  const victoria = await timePeer(await startVictoriaMetrics(), batches.map(lineProtocolBody));
  const { bothS, sizes } = await Packwatch.with(async (packwatch) => ({
    bothS: await timePackwatch(packwatch, [(await packwatch.serve('all')).port], workload, true),
    sizes: await sizesOf(packwatch),
  }));
  const influx = await timePeer(await startInfluxDb(), batches.map(lineProtocolBody));
  const unit = 'million values/s';
  return [
    ratioRow('Durable ingest ÷ parse-only', rate(ingestS), rate(parseOnly.seconds), unit, '≥ 0.5'),
    ratioRow('Durable ingest ÷ VictoriaMetrics', rate(ingestS), rate(victoria.seconds), unit, '≥ 1.5'),
    ratioRow('Ingest and analysis ÷ InfluxDB storing', rate(bothS), rate(influx.seconds), unit, '≥ 1'),
    ratioRow(
      'Raw telemetry on disk ÷ VictoriaMetrics',
      perValue(sizes.raw_chunks_sealed + sizes.raw_chunks_hot + sizes.inbox),
      perValue(victoria.bytes),
      'bytes a value',
      '≤ 1',
    ),
    [
      'Beside it: estimates, rollups, checkpoints',
      '',
      '',
      `${[sizes.estimate_chunks, sizes.rollups, sizes.checkpoints].map((bytes) => shown(perValue(bytes))).join(', ')} bytes a value`,
    ],
  ];
}

export async function singleSampleRow({ samples }: Workload): Promise<string[]> {
  const bodies = samples.slice(0, SINGLE_ROUNDS).map((sample) => jsonBody([sample]));
  const rate = async (port: number, key: string): Promise<number> => {
    const connections = batchesOf(packIdsOf(SINGLE_PACKS), SINGLE_PACKS / SINGLE_CONNECTIONS).map((ids) =>
      bodies.flatMap((body) => ids.map((id) => telemetryRequest(key, id, body))),
    );
    return (SINGLE_PACKS * SINGLE_ROUNDS) / (await medianOf(() => secondsOf(() => sendAll([port], connections))));
  };
  const peer = await startParseOnly();
  const limit = await rate(peer.service.port, 'none').finally(() => peer.finish());
  const ours = await Packwatch.with(async (packwatch) =>
    rate((await packwatch.serve('ingest')).port, (await packwatch.tenant()).key),
  );
  return ratioRow('One sample a request, 1,000 packs ÷ parse-only', ours, limit, 'requests/s', '≥ 0.33');
}
