import { Transform, type TransformCallback } from 'node:stream';

const MOST_LENGTH_BYTES = 4;

function lengthBytes(length: number): number[] {
  return length < 128 ? [length] : [(length % 128) + 128, ...lengthBytes(Math.floor(length / 128))];
}

/**
 * Stands before the MQTT parser, which would hold a packet of 256 MiB whole and read as fast as a broker can send. A
 * packet of `limitBytes` or more is cut to just that, so that it can still be told, counted and acknowledged.
 */
export class PacketGate extends Transform {
  private header: number[] = [];
  private toPassBytes = 0;
  private toDropBytes = 0;

  /** `restAfter` is told what was read, and resolves when more may be. */
  constructor(
    private readonly limitBytes: number,
    private readonly restAfter: (packetCount: number, sizeBytes: number) => Promise<void>,
  ) {
    super();
  }

  override _transform(chunk: Buffer, _encoding: string, done: TransformCallback): void {
    const passed: Buffer[] = [];
    let packetCount = 0;
    for (let at = 0; at < chunk.length;) {
      const [passBytes, dropBytes] = [this.toPassBytes, this.toDropBytes].map((left) =>
        Math.min(left, chunk.length - at),
      );
      if (passBytes > 0) {
        passed.push(chunk.subarray(at, (at += passBytes)));
        this.toPassBytes -= passBytes;
      } else if (dropBytes > 0) {
        at += dropBytes;
        this.toDropBytes -= dropBytes;
      } else if (this.header.push(chunk[at]) > 1 && chunk[at] < 128) {
        passed.push(this.openPacket());
        packetCount++;
        at++;
      } else if (this.header.length > MOST_LENGTH_BYTES) return done(new Error('What it sends is not MQTT.'));
      else at++;
    }
    if (passed.length > 0) this.push(Buffer.concat(passed));
    // Never at once: a socket that always has more would be read many times before anything else had a turn.
    void this.restAfter(packetCount, chunk.length).then(() => setImmediate(done));
  }

  private openPacket(): Buffer {
    const [kind, ...digits] = this.header;
    const length = digits.reduceRight((total, digit) => 128 * total + (digit % 128), 0);
    this.header = [];
    this.toPassBytes = Math.min(length, this.limitBytes);
    this.toDropBytes = length - this.toPassBytes;
    return Buffer.from([kind, ...lengthBytes(this.toPassBytes)]);
  }
}
