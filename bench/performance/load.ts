import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

/** A run that takes longer than this is a failure, not a measurement. */
const LONGEST_RUN_MS = 300_000;

export function postRequest(path: string, body: string, headers: Record<string, string> = {}): Buffer {
  const lines = Object.entries({ host: '127.0.0.1', 'content-length': Buffer.byteLength(body), ...headers }).map(
    ([name, value]) => `${name}: ${value}\r\n`,
  );
  return Buffer.from(`POST ${path} HTTP/1.1\r\n${lines.join('')}\r\n${body}`);
}

/** Ready-made bytes over a bare socket, so that the load costs the two cores as little as possible. */
function sendInTurn(port: number, requests: Buffer[], paceMs: number): Promise<void> {
  const socket = connect({ port, host: '127.0.0.1', noDelay: true, signal: AbortSignal.timeout(LONGEST_RUN_MS) });
  const startMs = performance.now() + paceMs * Math.random();
  let sent = 0,
    answer = '';
  const next = (): void => {
    const waitMs = startMs + sent * paceMs - performance.now();
    if (sent === requests.length) socket.destroy();
    else if (waitMs > 1) void sleep(waitMs).then(next);
    else socket.write(requests[sent++]);
  };
  socket.on('connect', next).on('data', (piece) => {
    answer += piece.toString('latin1');
    const headEnd = answer.indexOf('\r\n\r\n');
    if (headEnd < 0 || answer.length < headEnd + 4 + Number(/content-length: (\d+)/i.exec(answer)?.[1] ?? 0)) return;
    if (!answer.startsWith('HTTP/1.1 20') || answer.includes('"reason"'))
      socket.destroy(new Error(`A request was refused: ${answer.slice(0, 400)}`));
    answer = '';
    next();
  });
  socket.on('end', () => socket.destroy(new Error('The server closed the connection.')));
  return once(socket, 'close').then(() => undefined);
}

/** One connection per list, to loopback only. With `paceMs`, each sends a request that often. */
export async function sendAll(ports: number[], connections: Buffer[][], paceMs = 0): Promise<void> {
  await Promise.all(connections.map((requests, index) => sendInTurn(ports[index % ports.length], requests, paceMs)));
}

export async function secondsOf(work: () => unknown): Promise<number> {
  const startMs = performance.now();
  await work();
  return (performance.now() - startMs) / 1000;
}

export async function until(isDone: () => Promise<boolean>, pollMs = 25): Promise<void> {
  const deadlineMs = Date.now() + LONGEST_RUN_MS;
  while (!(await isDone())) {
    if (Date.now() > deadlineMs) throw new Error('Gave up waiting.');
    await sleep(pollMs);
  }
}
