import { DAY_MS, HOUR_MS } from '#estimator/math/units.js';
import { secondsOf, sendAll } from './load.js';
import { graphql, Packwatch, telemetryRequest, type BenchTenant } from './packwatch.js';
import { medianOf, ratioRow } from './rounds.js';
import { batchesOf, jsonBody, simulated } from './workload.js';

const REPEATS = 60;
const HISTORY_INTERVAL_S = 10;
const PAGES = {
  packs: '{ packs(order: ATTENTION) { totalCount nodes { id upToDate openAlertCount state { soc soh rangeKm } } } }',
  alerts: '{ alerts(status: OPEN) { totalCount nodes { id packId kind severity message raisedAt } } }',
};

/** One analysed pack with an open alert, copied to `count` packs. Analysing them all would only take longer. */
async function tenantOf(packwatch: Packwatch, port: number, count: number): Promise<BenchTenant> {
  const { spec, samples } = simulated(200);
  const tenant = await packwatch.tenant(['pack'], spec);
  await sendAll(
    [port],
    [[telemetryRequest(tenant.key, 'pack', jsonBody(samples.map((sample) => ({ ...sample, insulationKohm: 10 }))))]],
  );
  await packwatch.analysed(tenant, samples.length);
  const copy = (table: string, changes: string): Promise<unknown> =>
    packwatch.database.acrossTenants(
      `INSERT INTO ${table}
       SELECT copy.*
       FROM ${table} AS one, generate_series(2, $2) AS n,
         LATERAL json_populate_record(one, json_build_object(${changes})) AS copy
       WHERE one.tenant_id = $1`,
      [tenant.id, count],
    );
  await copy('packs', `'id', 'pack-' || n, 'soc', random()`);
  await copy('pack_states', `'pack_id', 'pack-' || n`);
  await copy('alerts', `'id', 'alert-' || n, 'pack_id', 'pack-' || n, 'raised_at_ms', one.raised_at_ms + n`);
  return tenant;
}

export const queryRows = (): Promise<string[][]> =>
  Packwatch.with(async (packwatch) => {
    const server = await packwatch.serve('all');
    const { spec, samples } = simulated(
      (30 * DAY_MS) / 1000 / HISTORY_INTERVAL_S,
      HISTORY_INTERVAL_S,
      HISTORY_INTERVAL_S,
    );
    const owner = await packwatch.tenant(['pack'], spec);
    for (const batch of batchesOf(samples, 5000))
      await sendAll([server.port], [[telemetryRequest(owner.key, 'pack', jsonBody(batch))]]);
    await packwatch.analysed(owner, samples.length);
    const [few, many] = [await tenantOf(packwatch, server.port, 100), await tenantOf(packwatch, server.port, 10_000)];
    await packwatch.compact();

    const milliseconds = async (tenant: BenchTenant, query: string): Promise<number> =>
      1000 * (await medianOf(() => secondsOf(() => graphql(server, tenant, query)), REPEATS));
    const endMs = samples[samples.length - 1].timeMs;
    const history = (spanMs: number): string =>
      `{ pack(id: "pack") { history(metric: SOC, from: ${endMs - spanMs}, to: ${endMs}) { time value min max } } }`;
    await milliseconds(owner, history(DAY_MS));
    const rows = [
      ratioRow(
        '500-point history: 30 days ÷ one hour',
        await milliseconds(owner, history(30 * DAY_MS)),
        await milliseconds(owner, history(HOUR_MS)),
        'ms',
        '≤ 2',
      ),
    ];
    for (const [name, query] of Object.entries(PAGES)) {
      await milliseconds(few, query);
      rows.push(
        ratioRow(
          `First page of ${name}, with its count: 10,000 packs ÷ 100`,
          await milliseconds(many, query),
          await milliseconds(few, query),
          'ms',
          '≤ 2',
        ),
      );
    }
    return rows;
  });
