import { once } from 'node:events';
import { createServer } from 'node:net';
import type { Type } from '@nestjs/common';
import { log } from '#config/log.js';
import { openDatabase, type OpenDatabase } from '#database/open.js';
import type { ListenFlags } from './command-line.js';
import { startHttp } from './server.js';

export type Stop = () => Promise<unknown>;

export interface Service {
  name: string;
  /** Loaded on demand, so that a process carries no other service's code. */
  modules(): Promise<Type[]>;
  /** Starts beside the HTTP server, and stops after it. `fail` ends the process with an error. */
  beside?(opened: OpenDatabase, fail: (error: unknown) => void): Promise<Stop>;
  /** Starts once the HTTP server listens, and stops before it. */
  onListening?(opened: OpenDatabase, url: string): Promise<Stop>;
}

/** Before anything is started, so that the usual mistake costs no time. */
async function checkAddress(host: string, port: number): Promise<void> {
  const probe = createServer().listen(port, host);
  await once(probe, 'listening').catch((error: NodeJS.ErrnoException) => {
    throw new Error(
      error.code === 'EADDRINUSE'
        ? `Port ${port} is in use. Stop what listens there, or choose another with --port.`
        : `Cannot listen on ${host}:${port} (${error.code}). Check --host and --port.`,
    );
  });
  await once(probe.close(), 'close');
}

function urlOf(listenHost: string, port: number): string {
  const host = ['0.0.0.0', '::'].includes(listenHost) ? '127.0.0.1' : listenHost;
  return `http://${host.includes(':') ? `[${host}]` : host}:${port}`;
}

/** Runs until a signal asks it to end, and then stops what it started, last first. */
export async function runService(service: Service, flags: ListenFlags): Promise<void> {
  await checkAddress(flags.host, flags.port);
  let fail: (error: unknown) => void = () => undefined;
  const ended = new Promise((resolve, reject) => {
    fail = reject;
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, resolve);
  });
  const opened = await openDatabase(flags);
  const stops: Stop[] = [opened.close];
  try {
    const [stopBeside, http] = await Promise.all([
      service.beside?.(opened, fail),
      service.modules().then((modules) => startHttp(opened.config, modules, flags.host, flags.port)),
    ]);
    stops.push(...(stopBeside ? [stopBeside] : []), () => http.stop());
    const url = urlOf(flags.host, http.port);
    console.log(`Packwatch (${service.name}) is listening on ${url}`);
    if (service.onListening) stops.push(await service.onListening(opened, url));
    await ended;
    log.info('Stopping');
  } finally {
    for (const stop of stops.reverse()) await stop();
  }
}
