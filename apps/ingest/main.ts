import { runAlone } from '#http/command-line.js';
import { INGEST_SERVICE } from './service.js';

await runAlone(INGEST_SERVICE);
