import type { Service } from '#http/service.js';

export const INGEST_SERVICE: Service = {
  name: 'ingest',
  modules: async () => [(await import('./ingest.module.js')).IngestModule],
};
