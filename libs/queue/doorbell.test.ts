import { jest } from '@jest/globals';
import { Doorbell } from './doorbell.js';

test('a chatty pack is rung once a turn, its last ring is not lost, and it delays no other', async () => {
  jest.useFakeTimers({ doNotFake: ['nextTick', 'setImmediate'] });
  const rung = [];
  const addBulk = async (jobs) => rung.push(...jobs.flatMap(({ data }) => data.groups[0].packIds));
  const doorbell = new Doorbell({ get: async () => ({ addBulk }) });
  for (const packId of ['chatty', 'chatty', 'other', 'chatty']) {
    doorbell.ringInbox('tenant', packId, false);
    await doorbell.sending;
  }
  expect(rung).toEqual(['chatty', 'other']);
  jest.runOnlyPendingTimers();
  jest.useRealTimers();
  await doorbell.drain();
  expect(rung).toEqual(['chatty', 'other', 'chatty']);
});
