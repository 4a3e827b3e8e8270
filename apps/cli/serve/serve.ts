import { once } from 'node:events';
import { createServer } from 'node:net';
import { Worker } from 'node:worker_threads';
import type { ServiceConfig } from '#config/config.js';
import { log } from '#config/log.js';
import { openDatabase, type DatabaseFlags } from '../open-database.js';
import { startHttp, type ServiceRole } from './http.js';

export interface ServeFlags extends DatabaseFlags {
  role: ServiceRole;
  host: string;
  port: number;
  demo?: boolean;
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

/** The estimator gets its own thread, so that it never holds up a request. */
async function startWorkerThread(
  config: ServiceConfig,
  onCrash: (error: unknown) => void,
): Promise<() => Promise<unknown>> {
  const thread = new Worker(new URL('./worker-thread.js', import.meta.url), {
    workerData: config,
    resourceLimits: { maxYoungGenerationSizeMb: 24 },
  });
  const exited = new Promise((resolve) => thread.once('exit', resolve));
  await once(thread, 'message');
  thread.on('error', onCrash);
  return () => (thread.postMessage('stop'), exited);
}

/** Runs until SIGINT or SIGTERM, and then stops what it started, last first. */
export async function serve(flags: ServeFlags): Promise<void> {
  await checkAddress(flags.host, flags.port);
  let fail: (error: unknown) => void = () => undefined;
  const ended = new Promise((resolve, reject) => {
    fail = reject;
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, resolve);
  });
  const opened = await openDatabase(flags);
  const stops: (() => Promise<unknown>)[] = [opened.close];
  try {
    const [stopThread, http] = await Promise.all([
      flags.role === 'all' ? startWorkerThread(opened.config, fail) : undefined,
      startHttp(opened.config, flags.role, flags.host, flags.port),
    ]);
    stops.push(...(stopThread ? [stopThread] : []), () => http.stop());
    const host = ['0.0.0.0', '::'].includes(flags.host) ? '127.0.0.1' : flags.host;
    const url = `http://${host.includes(':') ? `[${host}]` : host}:${http.port}`;
    console.log(`Packwatch (${flags.role}) is listening on ${url}`);
    if (flags.demo)
      stops.push(await (await import('../demo/demo.js')).startDemo(opened.database, opened.config.dataDir, url));
    await ended;
    log.info('Stopping');
  } finally {
    for (const stop of stops.reverse()) await stop();
  }
}
