import { DataDir } from '../data.js';
import { scoreFaults } from './faults.js';
import { scoreRange } from './range.js';
import { scoreSoc } from './soc.js';
import { scoreSoh } from './soh.js';

const TABLES = { soc: scoreSoc, soh: scoreSoh, range: scoreRange, faults: scoreFaults };

const [directory, ...wanted] = process.argv.slice(2) as [string?, ...string[]];
const data = new DataDir(directory);
for (const [name, score] of Object.entries(TABLES)) if (wanted.length === 0 || wanted.includes(name)) await score(data);
