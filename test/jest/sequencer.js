import { basename } from 'node:path';
import Sequencer from '@jest/test-sequencer';

const SLOWEST_FIRST = [
  'faults',
  'determinism',
  'serve',
  'console',
  'many-tenants',
  'learning',
  'data-directory',
  'upkeep',
  'fleet',
  'alerts',
];

function rankOf({ path }) {
  const rank = SLOWEST_FIRST.indexOf(basename(path, '.test.ts'));
  return rank < 0 ? SLOWEST_FIRST.length : rank;
}

/** A long file that starts late runs on alone. Jest knows the long ones only from an earlier run, which CI lacks. */
export default class SlowestFirst extends Sequencer {
  async sort(tests) {
    return (await super.sort(tests)).toSorted((a, b) => rankOf(a) - rankOf(b));
  }
}
