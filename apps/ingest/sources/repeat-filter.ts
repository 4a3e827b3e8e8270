import type { StoredPackets } from '#sources/store/leases.js';
import { isNextId, type Packet } from './packet.js';

/** As many as a broker may leave unacknowledged. */
const PACKETS_KEPT = 500;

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
    let latestId = packetIds.at(-1);
    const fresh = batch.filter(({ packet }) => {
      if (!packet) return true;
      // After a crash, a broker counts through identifiers that it has used before.
      const mayBeStored = known.has(packet.print) && !isNextId(packet.id, latestId);
      if (mayBeStored && (packet.isMarkedResent || this.isUnmarkedRepeat(packet))) return false;
      latestId = packet.id;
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

  /** A broker with no session has nothing to repeat. */
  forget(): void {
    this.stored = { packetIds: [], packetPrints: [] };
  }

  /** Repeats come first. Where a broker uses its identifiers again, a new message may look just like a stored one. */
  private isUnmarkedRepeat({ id, hasWaited }: Packet): boolean {
    return hasWaited && !this.hasSeenNew && this.stored.packetIds.filter((each) => each === id).length === 1;
  }
}
