import type { StoredPackets } from '#sources/store/leases.js';

/** As many as a broker may leave unacknowledged. */
const PACKETS_KEPT = 500;

/** What a QoS 1 message is known by if it comes again. */
export interface Packet {
  id: number;
  /** Of its identifier, topic and payload. */
  print: number;
  isMarkedResent: boolean;
  /** The broker had it before this connection. */
  hasWaited: boolean;
}

/**
 * Leaves out, over one connection, the messages that are stored already. A broker should mark those, but some never do,
 * and one that has crashed goes back to a saved state in which it had not yet sent them.
 */
export class RepeatFilter {
  private hasSeenNew = false;

  constructor(public stored: StoredPackets) {}

  /** The new ones, which count as stored from now on. */
  sift<Item extends { packet?: Packet }>(batch: readonly Item[]): Item[] {
    const { packetIds, packetPrints } = this.stored;
    const known = new Set(packetPrints);
    const fresh = batch.filter(({ packet }) => {
      if (!packet) return true;
      if (known.has(packet.print) && (packet.isMarkedResent || this.isUnmarkedRepeat(packet))) return false;
      this.hasSeenNew = true;
      return true;
    });
    const packets = fresh.flatMap(({ packet }) => packet ?? []);
    this.stored = {
      packetIds: [...packetIds, ...packets.map(({ id }) => id)].slice(-PACKETS_KEPT),
      packetPrints: [...packetPrints, ...packets.map(({ print }) => print)].slice(-PACKETS_KEPT),
    };
    return fresh;
  }

  /** Repeats come first. Where a broker uses its identifiers again, a new message may look just like a stored one. */
  private isUnmarkedRepeat({ id, hasWaited }: Packet): boolean {
    return hasWaited && !this.hasSeenNew && this.stored.packetIds.filter((each) => each === id).length === 1;
  }
}
