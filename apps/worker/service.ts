import type { Service } from '#http/service.js';

export const WORKER_SERVICE: Service = {
  name: 'worker',
  modules: async () => [(await import('./worker.module.js')).WorkerModule],
};
