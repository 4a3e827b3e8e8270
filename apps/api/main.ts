import { runAlone } from '#http/command-line.js';
import { API_SERVICE } from './service.js';

await runAlone(API_SERVICE);
