import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { ServiceConfig } from '#config/config.js';
import type { Stop } from '#http/service.js';

/** Beside other services the estimator gets its own thread, so that it never holds up a request. */
export async function startWorkerThread(config: ServiceConfig, onCrash: (error: unknown) => void): Promise<Stop> {
  const thread = new Worker(new URL('./thread-main.js', import.meta.url), {
    workerData: config,
    resourceLimits: { maxYoungGenerationSizeMb: 24 },
  });
  const exited = new Promise((resolve) => thread.once('exit', resolve));
  await once(thread, 'message');
  thread.on('error', onCrash);
  return () => (thread.postMessage('stop'), exited);
}
