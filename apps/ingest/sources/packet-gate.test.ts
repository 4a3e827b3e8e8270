import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { PacketGate } from './packet-gate.js';

const packet = (lengthBytes, length) =>
  Buffer.concat([Buffer.from([0x30, ...lengthBytes]), Buffer.alloc(length, 0xff)]);
const PING = Buffer.from([0xd0, 0]);

test.each([1, 7, 100_000])('in pieces of %d bytes, a long packet is cut and its neighbours are whole', async (size) => {
  const bytes = Buffer.concat([PING, packet([0x80, 0x08], 1024), packet([0x81, 0x01], 129), PING]);
  const pieces = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
    bytes.subarray(at * size, (at + 1) * size),
  );
  let packets = 0;
  const gate = new PacketGate(200, async (count) => void (packets += count));
  expect(await buffer(Readable.from(pieces).pipe(gate))).toEqual(
    Buffer.concat([PING, packet([0xc8, 0x01], 200), packet([0x81, 0x01], 129), PING]),
  );
  expect(packets).toBe(4);
});

test('a length that never ends is no MQTT', () =>
  expect(
    buffer(Readable.from([Buffer.alloc(9, 0xff)]).pipe(new PacketGate(200, async () => undefined))),
  ).rejects.toThrow('not MQTT'));
