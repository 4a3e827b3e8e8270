import { paceOf, waitS } from './storm-pace.js';

const [WARNING, CRITICAL, FIRE] = [
  paceOf('LOW_SOC', false),
  paceOf('CELL_BROKEN', true),
  paceOf('THERMAL_RUNAWAY', true),
];

test.each([
  ['a warning waits for another', { oldestS: 0, newestS: 0 }, WARNING, 5],
  ['each new one starts that wait again', { oldestS: 30, newestS: 1 }, WARNING, 4],
  ['but not for ever', { oldestS: 89, newestS: 0 }, WARNING, 1],
  ['a critical one waits less', { oldestS: 10, newestS: 0 }, CRITICAL, 0],
  ['a fire does not wait', { oldestS: 0, newestS: 0 }, FIRE, 0],
  ['a storm that goes on is told of at intervals', { oldestS: 20, newestS: 20, toldS: 100 }, WARNING, 200],
])('%s', (_, waiting, pace, expectedS) => expect(waitS({ toldS: null, ...waiting }, pace)).toBe(expectedS));
