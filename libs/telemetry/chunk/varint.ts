/** The longest varint: 53 bits, seven to a byte. */
export const LONGEST_VARINT = 8;
const SMALL = 0x40000000;

/** Signed integers up to 2^52, zigzagged and shifted by one so that 0 can mean "no reading". */
export class VarintWriter {
  at = 0;

  constructor(readonly bytes: Uint8Array) {}

  unsigned(value: number): void {
    const { bytes } = this;
    let rest = value;
    while (rest >= SMALL) {
      bytes[this.at++] = (rest % 128) | 128;
      rest = Math.floor(rest / 128);
    }
    let small = rest | 0;
    while (small > 127) {
      bytes[this.at++] = (small & 127) | 128;
      small >>= 7;
    }
    bytes[this.at++] = small;
  }

  signed(value: number): void {
    const code = value >= 0 ? 2 * value + 1 : -2 * value;
    if (code < 128) this.bytes[this.at++] = code;
    else this.unsigned(code);
  }

  missing(): void {
    this.bytes[this.at++] = 0;
  }
}

export class VarintReader {
  at = 0;

  constructor(readonly bytes: Uint8Array) {}

  unsigned(): number {
    let value = 0;
    for (let scale = 1, count = 0; count < LONGEST_VARINT && this.at < this.bytes.length; count++, scale *= 128) {
      const byte = this.bytes[this.at++];
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    throw new RangeError('a number is cut short');
  }

  /** NaN for "no reading". */
  signed(): number {
    const byte = this.bytes[this.at];
    if (byte < 128) {
      this.at++;
      return byte === 0 ? NaN : byte & 1 ? byte >> 1 : -(byte >> 1);
    }
    const code = this.unsigned();
    return code % 2 === 1 ? (code - 1) / 2 : -code / 2;
  }
}
