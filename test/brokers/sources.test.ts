import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { LOGIN, startBroker } from '../support/broker.js';
import { sharedDeployment } from '../support/deployment.js';
import { FEEDS } from '../support/feeds.js';
import { eventually, expectSoon } from '../support/processes.js';
import { beforeRemoval } from '../support/scratch.js';
import { drive, minutesAgo, VAN } from '../support/stories.js';
import { ALL_TIME } from '../support/tenant.js';

let deployment, broker;
beforeAll(async () => {
  [deployment, broker] = await Promise.all([sharedDeployment(), startBroker()]);
});

async function tenantWithType() {
  const tenant = await deployment.tenant();
  await tenant.upsert('PackType', { id: 'van', ...VAN });
  await tenant.upsert('Fleet', { id: 'north' });
  return tenant;
}
const sampleAt = (timeMs) => JSON.stringify({ time: timeMs, voltageV: 47 });
const own = (id, more) => ({ id, format: 'PACKWATCH', url: broker.urls.open, topic: `${id}/+`, ...more });

test.each(Object.keys(FEEDS).filter((name) => FEEDS[name].isTimed))(
  'a drive sent as %s ends as it does when posted',
  async (name) => {
    const { source, bursts } = FEEDS[name];
    const [tenant, samples] = [await tenantWithType(), drive({ days: 0.5, bms: 'honest' })];
    await tenant.addPack('posted', VAN, samples);
    await tenant.connect({ id: 'depot', url: broker.urls.open, packTypeId: 'van', fleetId: 'north', ...source });
    const messages = bursts('van-1', samples).flatMap((burst) => burst.messages);
    await broker.publish(messages);
    await tenant.sourceShows('depot', { messageCount: messages.length, badCount: 0 });
    const FIELDS = 'state { time soc rangeKm } vehicle { id fleet { id } }';
    const { state } = await tenant.pack('posted', FIELDS);
    const near = (value, tolerance) => expect.closeTo(value, -Math.log10(2 * tolerance));
    await expectSoon(async () =>
      expect(await tenant.pack('van-1', FIELDS)).toMatchObject({
        state: { soc: near(state.soc, 0.005), rangeKm: near(state.rangeKm, 0.02 * state.rangeKm) },
        vehicle: { id: 'van-1', fleet: { id: 'north' } },
      }),
    );
  },
);

test.each(["Tesla's topics", 'TeslaMate'])(
  '%s give an estimate as they come, and what was retained gives none',
  async (name) => {
    const { source, bursts } = FEEDS[name];
    const [tenant, [sample]] = [await tenantWithType(), drive()];
    const [[old], [fresh]] = ['old', 'fresh'].map((id) => bursts(id, [sample]));
    await broker.publish(old.messages, { qos: 1, retain: true });
    await tenant.connect({ id: 'depot', url: broker.urls.open, packTypeId: 'van', ...source });
    const startMs = Date.now();
    await broker.publish(fresh.messages, { qos: 0 });
    const { state } = await eventually(async () => {
      const pack = await tenant.pack('fresh', 'state { time soc }');
      return Math.abs(pack.state.soc - sample.bmsSoc) < 0.05 && pack;
    });
    expect(Date.parse(state.time)).toBeGreaterThanOrEqual(startMs);
    expect((await tenant.query('{ packs { nodes { id } } }')).packs.nodes).toEqual([{ id: 'fresh' }]);
    expect((await tenant.source('depot', 'latest { note }')).latest).toContainEqual({
      note: expect.stringContaining('retained'),
    });
  },
);

test('a broker is reached over TCP, TLS and WebSocket, by password or certificate', async () => {
  const tenant = await deployment.tenant();
  const ids = ['tcp', 'tls', 'ws', 'wss', 'mutual'];
  for (const id of ids) {
    const credentials = id === 'mutual' ? { clientCertificate: broker.certificate, clientKey: broker.key } : LOGIN;
    await tenant.upsert('Source', own(id, { url: broker.urls[id], caCertificate: broker.certificate, ...credentials }));
  }
  for (const id of ids) {
    await tenant.sourceShows(id, { state: 'CONNECTED' });
    await broker.publish([[`${id}/van`, sampleAt(minutesAgo(1))]]);
    await tenant.sourceShows(id, { sampleCount: 1, lastError: null });
  }
});

test('a broker that is away, unknown or refuses us says so, and no credential is shown or logged', async () => {
  const [tenant, closed] = [await deployment.tenant(), createServer().listen(0, '127.0.0.1')];
  await once(closed, 'listening');
  const away = `mqtt://127.0.0.1:${closed.address().port}`;
  closed.close();
  const inUrl = (password) => broker.urls.tcp.replace('//', `//${LOGIN.username}:${encodeURIComponent(password)}@`);
  for (const [id, settings, reason] of [
    ['away', { url: away, ...LOGIN }, /ECONNREFUSED/],
    ['unknown', { url: broker.urls.tls, ...LOGIN }, /self-signed certificate/],
    [
      'misnamed',
      { url: broker.urls.tls.replace('localhost', '127.0.0.1'), caCertificate: broker.certificate },
      /does not match/,
    ],
    [
      'anonymous',
      { url: broker.urls.mutual, caCertificate: broker.certificate },
      /^The TLS .* certificate required\.$/,
    ],
    ['refused', { url: inUrl('hunter1') }, /Not authorized/],
  ]) {
    await tenant.upsert('Source', own(id, settings));
    await tenant.sourceShows(id, { state: 'CONNECTING', lastError: expect.stringMatching(reason) });
  }
  await tenant.connect({ id: 'refused', url: inUrl(LOGIN.password) });
  await tenant.connect({ id: 'refused', topic: 'other/+' });
  const shown = await tenant.query('{ sources { url hasCredentials lastError mapping clientId topic } }');
  expect(JSON.stringify(shown) + deployment.logs).not.toMatch(/hunter|reader/);

  await tenant.upsert('Source', { id: 'refused', url: broker.urls.open });
  expect(await tenant.source('refused', 'hasCredentials')).toEqual({ hasCredentials: false });
});

test('a broker that knows only MQTT 3.1.1 is spoken to in that', async () => {
  const [tenant, sockets] = [await deployment.tenant(), []];
  const relay = createServer((socket) =>
    socket
      .on('error', () => undefined)
      .once('data', (greeting) => {
        if (greeting[greeting.indexOf('MQTT') + 4] === 5) return socket.end(Buffer.from([0x20, 2, 0, 1]));
        const onward = connect(new URL(broker.urls.open).port, '127.0.0.1').on('error', () => undefined);
        sockets.push(socket, onward);
        onward.write(greeting);
        socket.pipe(onward).pipe(socket);
      }),
  ).listen(0, '127.0.0.1');
  beforeRemoval(() => (relay.close(), sockets.forEach((socket) => socket.destroy())));
  await once(relay, 'listening');
  await tenant.connect(own('old', { url: `mqtt://127.0.0.1:${relay.address().port}` }));
  await broker.publish(Array.from({ length: 100 }, (_, at) => ['old/van', sampleAt(minutesAgo(9) + 1000 * at)]));
  await tenant.sourceShows('old', { sampleCount: 100 });
});

test('a bad message is counted and skipped, even one of 20 MiB', async () => {
  const tenant = await deployment.tenant();
  await deployment.run(['tenant', 'limit', tenant.name, '--max-packs', 1]);
  await tenant.connect(own('mixed'));
  await broker.publish([
    ['mixed/van', sampleAt(minutesAgo(2))],
    ['mixed/van', Buffer.from([0xff, 0, 0xed, 0xa0])],
    ['mixed/bus', sampleAt(minutesAgo(2))],
    ['mixed/van', Buffer.alloc(20 * 2 ** 20, '[')],
    ['mixed/van', sampleAt(minutesAgo(1))],
  ]);
  await tenant.sourceShows('mixed', { state: 'CONNECTED', messageCount: 5, sampleCount: 2, badCount: 3 });
  const { latest } = await tenant.source('mixed', 'latest { outcome note }');
  expect(latest.filter(({ outcome }) => outcome === 'BAD').map(({ note }) => note)).toEqual(
    ['limit of 4 MiB', 'quota of 1 packs', 'not valid JSON'].map((text) => expect.stringContaining(text)),
  );
});

test('a flood is read at the limit, loses nothing, and holds up no other tenant', async () => {
  const [flooded, other] = [await deployment.tenant(), await deployment.tenant()];
  await deployment.run(['tenant', 'limit', flooded.name, '--samples-per-second', 1]);
  await Promise.all([flooded.connect(own('flood')), other.connect(own('calm'))]);
  await broker.publish(Array.from({ length: 3000 }, (_, at) => ['flood/van', sampleAt(minutesAgo(90) + 1000 * at)]));
  await flooded.sourceShows('flood', { lastError: expect.stringContaining('limit of 1 samples a second') });
  await broker.publish([['calm/van', sampleAt(minutesAgo(1))]]);
  await other.sourceShows('calm', { sampleCount: 1 });
  expect((await flooded.source('flood')).sampleCount).toBeLessThan(3000);
  await deployment.run(['tenant', 'limit', flooded.name, '--samples-per-second', 100_000]);
  await flooded.sourceShows('flood', { sampleCount: 3000 });
});

test('a paused source gets what was sent meanwhile, and a changed topic leaves the old one', async () => {
  const tenant = await tenantWithType();
  const pause = async () => {
    const endings = broker.child.stderr.split('Client pausing').length;
    await tenant.upsert('Source', { id: 'paused', enabled: false });
    await eventually(() => broker.child.stderr.split('Client pausing').length > endings);
  };
  await tenant.connect(own('paused', { packTypeId: 'van', clientId: 'pausing' }));
  await pause();
  await broker.publish([['paused/van', sampleAt(minutesAgo(3))]]);
  await tenant.connect({ id: 'paused', enabled: true, topic: 'moved/+' });
  await broker.publish([
    ['paused/van', sampleAt(minutesAgo(2))],
    ['moved/van', JSON.stringify({ time: minutesAgo(1), voltageV: 48 })],
  ]);
  await expectSoon(async () =>
    expect((await tenant.pack('van', `history(metric: VOLTAGE, ${ALL_TIME}) { value }`)).history).toEqual([
      { value: 47 },
      { value: 48 },
    ]),
  );
});
