// What needs other settings than the shared deployment has, or a database to itself.
import { once } from 'node:events';
import { connect } from 'node:net';
import { addChannel, allSent, channel, deliveries } from '../support/channels.js';
import { SingleProcess } from '../support/deployment.js';
import { invite } from '../support/people.js';
import { eventually, expectSoon } from '../support/processes.js';
import { httpReceiver, mailReceiver } from '../support/receivers.js';
import { drive, hot, minutesAgo, parked, START_MS, VAN } from '../support/stories.js';

const one = { packId: 'p', samples: [{ time: '2025-03-02T06:10:00Z', voltageV: 47 }] };
let deployment, tenant, mail;

beforeAll(async () => {
  mail = await mailReceiver();
  deployment = await new SingleProcess({
    SMTP_URL: mail.url,
    SMTP_FROM: 'packwatch@example.test',
    PACKWATCH_PUBLIC_URL: 'https://fleet.example.test/',
    PACKWATCH_ALLOW_PRIVATE_WEBHOOKS: 'true',
    PACKWATCH_REQUEST_TIMEOUT_S: '5',
    PACKWATCH_INGEST_BUFFER_MIB: '1',
    PACKWATCH_LEARNING_LIMIT_S: '0.02',
  }).start();
});
beforeEach(async () => {
  tenant = await deployment.tenant();
  mail.mails.length = 0;
});

test('with a mail server and a public address, an invitation is also mailed', async () => {
  const { link, mailed } = await invite(tenant, 'mail@example.test', 'ADMIN');
  expect([mailed, link]).toEqual([true, expect.stringMatching(/^https:\/\/fleet.example.test\/#\/join\//)]);
  expect(mail.mails).toEqual([{ to: ['mail@example.test'], body: expect.stringContaining(link) }]);
});

test('notifications are routed by severity, kind and fleet, and an old log pages nobody', async () => {
  const receiver = await httpReceiver();
  for (const id of ['north', 'south']) await tenant.upsert('Fleet', { id });
  await tenant.upsert('Vehicle', { id: 'v', fleetId: 'north' });
  for (const route of [{ minSeverity: 'CRITICAL' }, { kinds: ['LOW_SOC'] }, { fleetIds: ['south'] }])
    await addChannel(tenant, { target: receiver.url, ...route });
  await addChannel(tenant, {
    type: 'EMAIL',
    target: 'depot@example.test',
    kinds: ['OVER_TEMPERATURE'],
    fleetIds: ['north'],
  });
  await tenant.addPack('archive', { ...VAN, vehicleId: 'v' }, parked(START_MS, 5, hot));
  expect([(await tenant.alerts('archive')).length, await deliveries(tenant)]).toEqual([1, []]);
  await tenant.addPack('van', { ...VAN, vehicleId: 'v' }, parked(minutesAgo(2), 5, hot));
  await expectSoon(async () => expect(await deliveries(tenant)).toMatchObject([{ status: 'DELIVERED' }]));
  expect(mail.mails).toEqual([
    {
      to: ['depot@example.test'],
      body: expect.stringMatching(/Subject: \[WARNING\] van: over temperature[^]*The hottest probe reads 63.0/),
    },
  ]);
});

test('Slack and Teams get an alert in their own form, and their URLs are not shown again', async () => {
  const [slack, teams] = [await channel(tenant, { type: 'SLACK' }), await channel(tenant, { type: 'TEAMS' })];
  expect([slack.secret, slack.target]).toEqual([null, expect.stringMatching(/^http:\/\/127.0.0.1:\d+\/…CRET$/)]);
  await tenant.query(
    'mutation ($id: ID!, $target: String) { updateChannel(id: $id, input: { name: "Depot", target: $target }) { id } }',
    { id: slack.id, target: slack.target },
  );
  await tenant.addPack('<!here>', { ...VAN, name: 'A & B' }, parked(minutesAgo(2), 5, hot));
  await allSent(tenant);
  const [{ id }] = await tenant.alerts();
  expect(slack.bodies()).toMatchObject([{ text: '[WARNING] &lt;!here&gt; (A &amp; B): over temperature' }]);
  const actions = [{ url: `https://fleet.example.test/#/alerts/${id}?tenant=${tenant.name}` }];
  expect(teams.bodies()).toMatchObject([
    { type: 'message', attachments: [{ content: { type: 'AdaptiveCard', actions } }] },
  ]);
});

test('stalled uploads fill a bounded buffer, are cut off, and leave it free again', async () => {
  const bufferedBytes = async () =>
    Number(/^packwatch_ingest_buffer_bytes (\d+)$/m.exec(await (await fetch(deployment.ingest.metricsUrl)).text())[1]);
  const socket = connect(Number(new URL(deployment.ingestUrl).port), '127.0.0.1');
  socket.write(
    `POST /v1/telemetry HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer ${tenant.keys.ingest}\r\nContent-Type: application/json\r\nContent-Length: 9000000\r\n\r\n${' '.repeat(2 << 20)}`,
  );
  // Only a request that is alone may overfill the buffer, so nothing else is sent until this one has.
  await eventually(async () => (await bufferedBytes()) >= 2 << 20);
  const refused = await tenant.send(one);
  expect([refused.status, refused.headers.get('retry-after')]).toEqual([503, '1']);
  expect(String((await once(socket, 'data'))[0])).toContain(' 408 ');
  socket.destroy();
  await eventually(async () => (await bufferedBytes()) === 0);
  expect((await tenant.send(one)).status).toBe(202);
});

test('learning that takes longer than its limit is ended, and says so', async () => {
  await tenant.upsert('PackType', { id: 'van', ...VAN });
  await tenant.addPack('van', { packTypeId: 'van' }, drive());
  await tenant.query('mutation { learnPackType(id: "van") { version } }');
  await expectSoon(async () =>
    expect((await tenant.query('{ packType(id: "van") { models { status failure } } }')).packType.models).toEqual([
      { status: 'FAILED', failure: 'Learning took longer than its limit of 0.02 s.' },
    ]),
  );
});

test('a page of packs takes the same few queries however long it is', async () => {
  await tenant.upsert('Vehicle', { id: 'v' });
  for (let index = 0; index < 40; index++) await tenant.upsert('Pack', { id: `p${index}`, vehicleId: 'v' });
  // Each statement on a table asks for the tenant once, so a counting stand-in for that function counts statements.
  await deployment.sql(`CREATE SEQUENCE statements; GRANT USAGE ON statements TO packwatch_tenant;
    CREATE OR REPLACE FUNCTION current_tenant() RETURNS uuid LANGUAGE sql VOLATILE
      RETURN CASE WHEN nextval('statements') > 0 THEN nullif(current_setting('packwatch.tenant', true), '')::uuid END`);
  const count = async (first) => {
    const position = async () => Number((await deployment.sql(`SELECT nextval('statements')`))[0].nextval);
    const before = await position();
    await tenant.query(
      `{ packs(first: ${first}) { nodes { state { soc } rangeCheck(distanceKm: 1) { feasible } openAlerts { id } vehicle { packs { id } } } } }`,
    );
    return (await position()) - before;
  };
  const [short, long] = [await count(2), await count(40)];
  expect([short, long]).toEqual([expect.above(3), expect.below(short + 10)]);
});
