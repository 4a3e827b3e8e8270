import { runService, type ListenFlags, type Service } from '#http/service.js';
import { API_SERVICE } from '../api/service.js';
import { INGEST_SERVICE } from '../ingest/service.js';
import { WORKER_SERVICE } from '../worker/service.js';
import { startWorkerThread } from '../worker/thread.js';

const ALL_SERVICES: Service = {
  name: 'all',
  listens: true,
  hasConsole: true,
  modules: async () => [...(await INGEST_SERVICE.modules()), ...(await API_SERVICE.modules())],
  beside: ({ config }, readiness, fail) => startWorkerThread(config, readiness, fail),
};
const SERVICES = { all: ALL_SERVICES, ingest: INGEST_SERVICE, worker: WORKER_SERVICE, api: API_SERVICE };

const startDemo: Service['onListening'] = async ({ database, config }, url) =>
  (await import('./demo/demo.js')).startDemo(database, config.dataDir, url);

export interface ServeFlags extends ListenFlags {
  role: keyof typeof SERVICES;
  demo?: boolean;
}

export const serve = (flags: ServeFlags): Promise<void> =>
  runService({ ...SERVICES[flags.role], ...(flags.demo && { onListening: startDemo }) }, flags);
