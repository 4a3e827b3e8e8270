import { runAlone } from '#http/command-line.js';
import { WORKER_SERVICE } from './service.js';

await runAlone(WORKER_SERVICE);
