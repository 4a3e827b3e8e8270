import { HOUR_MS } from '#estimator/math/units.js';
import { packsToCompact } from '#history/compaction.js';
import { Vehicle } from '#simulator/vehicle.js';
import { postRequest, secondsOf, sendAll, until } from './load.js';
import { Packwatch, packIdsOf, telemetryRequest } from './packwatch.js';
import { startInfluxDb, startParseOnly, startVictoriaMetrics, type Peer } from './peers.js';
import { ratioRow, shown } from './rounds.js';
import { isInstalled, type Service } from './service.js';
import { batchesOf, jsonBody, lineProtocolBody, type BodyFor } from './workload.js';

const SPEC = { chemistry: 'NMC', capacityAh: 150, cellsInSeries: 87 } as const;
const [PACKS, MANY_PACKS] = [1000, 20_000];
const SAMPLES_A_REQUEST = 6;
const CONNECTIONS = 32;
/** So many that every pack is compacted once, and the usual share of them is checkpointed. */
const ROUNDS = 64;
/** For the larger fleet: enough for a pack that is not cached to be checkpointed once. */
const FEW_ROUNDS = 7;
const WARM_UP_ROUNDS = 2;

/** An hour on the road that ends about now, a request's worth at a time. */
function roundsOf(count: number) {
  const startMs = Math.floor(Date.now() / 1000) * 1000 - 0.97 * HOUR_MS;
  const firstDay = [{ kind: 'drive' as const, fromMs: startMs, toMs: startMs + 2 * HOUR_MS, cruiseKph: 50 }];
  const samples = new Vehicle({ design: SPEC, seed: 1, startMs, intervalS: 10, firstDay }).samplesUntil(
    startMs + 2 * HOUR_MS,
  );
  return batchesOf([...samples], SAMPLES_A_REQUEST).slice(0, WARM_UP_ROUNDS + count);
}

interface Fleet {
  ids: string[];
  port: number;
  bodies: BodyFor[];
  requestOf(id: string, body: BodyFor): Buffer;
  /** Resolves once that many rounds are dealt with. */
  settled?(roundCount: number): Promise<void>;
}

/** Sends the rounds from `from` up to `to`, each once the last is dealt with. */
async function send(fleet: Fleet, from: number, to = fleet.bodies.length): Promise<void> {
  for (let round = from; round < to; round++) {
    const requests = fleet.ids.map((id) => fleet.requestOf(id, fleet.bodies[round]));
    await sendAll([fleet.port], batchesOf(requests, Math.ceil(requests.length / CONNECTIONS)));
    await fleet.settled?.(round + 1);
  }
}

async function rateOfPeer(peer: Peer | null, bodyOf: typeof jsonBody, headers = {}): Promise<number> {
  if (!peer) return NaN;
  const fleet: Fleet = {
    ids: packIdsOf(PACKS),
    port: peer.service.port,
    bodies: roundsOf(ROUNDS).map(bodyOf),
    requestOf: (id, body) => postRequest(peer.writePath, body(id), headers),
  };
  await send(fleet, 0, WARM_UP_ROUNDS);
  const seconds = await secondsOf(() => send(fleet, WARM_UP_ROUNDS));
  await peer.finish();
  return (PACKS * ROUNDS) / seconds;
}

interface Cost {
  rate: number;
  walKib: number;
  peakMib: number;
}

/** With `workerCount`, the roles run apart and on Redis. */
const costOf = (packCount: number, roundCount: number, workerCount = 0): Promise<Cost> =>
  Packwatch.with(async (packwatch) => {
    const ids = packIdsOf(packCount);
    const tenant = await packwatch.tenant(ids, SPEC);
    if (workerCount > 0) await packwatch.useRedis();
    const services: Service[] = [];
    for (const role of workerCount > 0 ? ['ingest', ...new Array<string>(workerCount).fill('worker')] : ['all'])
      services.push(await packwatch.serve(role, { PACKWATCH_UPKEEP_INTERVAL_S: '5' }));
    const fleet: Fleet = {
      ids,
      port: services[0].port,
      bodies: roundsOf(roundCount).map(jsonBody),
      requestOf: (id, body) => telemetryRequest(tenant.key, id, body),
      // It stops at the first pack that is behind, so asking takes little from what is measured.
      settled: (rounds) =>
        until(
          async () =>
            (
              await packwatch.database.acrossTenants('SELECT FROM packs WHERE sample_count < $1 LIMIT 1', [
                rounds * SAMPLES_A_REQUEST,
              ])
            ).length === 0,
          10 + packCount / 100,
        ),
    };
    await send(fleet, 0, WARM_UP_ROUNDS);
    const walBytes = (): Promise<number> => packwatch.number(`SELECT pg_current_wal_lsn() - '0/0'`);
    // Postgres then logs each page whole at its first change, as it does every few minutes.
    await packwatch.database.acrossTenants('CHECKPOINT');
    const walBefore = await walBytes();
    const seconds = await secondsOf(async () => {
      await send(fleet, WARM_UP_ROUNDS);
      await until(async () => (await packsToCompact(packwatch.database)).length === 0, 250);
    });
    const requestCount = packCount * roundCount;
    return {
      rate: requestCount / seconds,
      walKib: ((await walBytes()) - walBefore) / 1024 / requestCount,
      peakMib: Math.max(...services.map(({ peakMib }) => peakMib)),
    };
  });

const UNIT = 'requests/s';
const besideIt = ({ walKib, peakMib }: Cost): string[] => [
  'Its WAL a request, and its largest process',
  '',
  '≤ 8 KiB, < 512 MiB',
  `${shown(walKib)} KiB, ${shown(peakMib)} MiB`,
];

export async function liveFleetRows(): Promise<string[][]> {
  const ours = await costOf(PACKS, ROUNDS);
  const against = (peer: string, rate: number, target = ''): string[] =>
    ratioRow(`Live fleet, stored and analysed ÷ ${peer}`, ours.rate, rate, UNIT, target);
  return [
    against('InfluxDB storing', await rateOfPeer(await startInfluxDb(), lineProtocolBody), '≥ 1'),
    against('VictoriaMetrics storing', await rateOfPeer(await startVictoriaMetrics(), lineProtocolBody)),
    against('parse-only', await rateOfPeer(await startParseOnly(), jsonBody, { 'content-type': 'application/json' })),
    besideIt(ours),
  ];
}

export async function largerFleetRows(): Promise<string[][]> {
  const [few, many] = [await costOf(PACKS, FEW_ROUNDS), await costOf(MANY_PACKS, FEW_ROUNDS)];
  return [
    ratioRow('Cost per request: 20,000 packs ÷ 1,000', 1000 / many.rate, 1000 / few.rate, 'ms', '≤ 1.3'),
    besideIt(many),
  ];
}

export async function liveScaleOutRows(): Promise<string[][]> {
  if (!isInstalled('redis-server')) return [['Live fleet on Redis', 'skipped', '', '']];
  const [one, two] = [await costOf(PACKS, 2 * FEW_ROUNDS, 1), await costOf(PACKS, 2 * FEW_ROUNDS, 2)];
  return [ratioRow('Live fleet on Redis: two workers ÷ one', two.rate, one.rate, UNIT, ''), besideIt(two)];
}
