import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { beforeRemoval } from './scratch.js';

/**
 * A loopback relay to a database. A connection that sends something which matches `cuts` is closed, and one that has sent
 * something which matches `mutes` stays open and carries nothing more.
 */
export async function proxyTo(databaseUrl) {
  const url = new URL(databaseUrl);
  const [port, sockets] = [Number(url.port), new Set()];
  const proxy = { cuts: null, mutes: null, cutCount: 0 };
  const server = createServer((client) => {
    const database = connect(port, '127.0.0.1');
    let sent = '';
    for (const socket of [client, database])
      sockets.add(
        socket
          .setNoDelay()
          .on('error', () => undefined)
          .on('close', () => (client.destroy(), database.destroy())),
      );
    client.on('data', (bytes) => {
      sent = (sent + bytes.toString('latin1')).slice(0, 2000);
      if (proxy.cuts?.test(bytes.toString('latin1'))) proxy.cutCount += Number(client.destroy().destroyed);
      else if (!proxy.mutes?.test(sent)) database.write(bytes);
    });
    database.on('data', (bytes) => proxy.mutes?.test(sent) || client.write(bytes));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  beforeRemoval(() => (server.close(), sockets.forEach((socket) => socket.destroy())));
  url.port = server.address().port;
  return Object.assign(proxy, { url: url.href });
}
