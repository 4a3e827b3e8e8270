import type { Service } from '#http/service.js';

export const API_SERVICE: Service = {
  name: 'api',
  listens: true,
  hasConsole: true,
  modules: async () => [(await import('./api.module.js')).ApiModule],
};
