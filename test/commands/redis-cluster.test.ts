import { Redis } from 'ioredis';
import { SingleProcess } from '../support/deployment.js';
import { distinctPorts } from '../support/ports.js';
import { Child, eventually, testWith } from '../support/processes.js';
import { findProgram } from '../support/programs.js';
import { beforeRemoval, scratchDir } from '../support/scratch.js';

async function clusterNode() {
  const [port, busPort] = await distinctPorts(2);
  const settings = {
    bind: '127.0.0.1',
    port,
    save: '',
    requirepass: 'secret',
    'cluster-enabled': 'yes',
    'cluster-port': busPort,
  };
  const flags = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)]);
  await new Child('redis-server', flags, { cwd: scratchDir() }).printed(/Ready to accept/);
  const url = `redis://:secret@127.0.0.1:${port}`;
  const client = new Redis(url);
  beforeRemoval(() => client.disconnect());
  return { url, port, busPort, client };
}

testWith(findProgram('redis-server'), 'redis-server')(
  'the queues run on a Redis Cluster, entered by a node that holds none of their keys',
  async () => {
    const [entry, holder] = [await clusterNode(), await clusterNode()];
    await entry.client.call('CLUSTER', 'ADDSLOTSRANGE', 0, 0);
    await holder.client.call('CLUSTER', 'ADDSLOTSRANGE', 1, 16_383);
    await entry.client.call('CLUSTER', 'MEET', '127.0.0.1', holder.port, holder.busPort);
    for (const { client } of [entry, holder])
      await eventually(async () => (await client.cluster('INFO')).includes('cluster_state:ok'));
    const deployment = await new SingleProcess({ REDIS_URL: entry.url }).start();
    await (await deployment.tenant()).expectAllToWork();
    await eventually(async () => (await fetch(`${deployment.apiUrl}/readyz`)).ok);
    expect([await entry.client.dbsize(), await holder.client.dbsize()]).toEqual([0, expect.above(0)]);
    expect(deployment.logs).not.toMatch(/CROSSSLOT|MOVED/);
  },
);
