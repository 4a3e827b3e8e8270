import type { StoredPackets } from '#sources/store/leases.js';
import { isNextId, type Packet } from './packet.js';

/** As many as a broker may leave unacknowledged. */
const PACKETS_KEPT = 500;

const standsOnce = (value: number, values: number[]): boolean => values.indexOf(value) === values.lastIndexOf(value);

/**
 * Leaves out, over one connection, the messages that are stored already. A broker should mark those, but some never do,
 * and one that has crashed goes back to a saved state in which it had not yet sent them.
 */
export class RepeatFilter {
  private hasSeenNew = false;

  constructor(public stored: StoredPackets) {}

  /** Those that may be new, which count as stored from now on. */
  sift<Item extends { packet?: Packet }>(batch: readonly Item[]): Item[] {
    const { packetIds, packetPrints } = this.stored;
    const known = new Set(packetIds.map((id, at) => `${id} ${packetPrints[at]}`));
    const isKnown = ({ id, print }: Packet): boolean => known.has(`${id} ${print}`);
    // What a feed says again and again may be new, unless a message that it has said only once follows.
    const lastTellingAt = batch.findLastIndex(
      ({ packet }) => packet && isKnown(packet) && standsOnce(packet.print, packetPrints),
    );
    const added: Packet[] = [];
    const fresh = batch.filter(({ packet }, at) => {
      if (!packet) return true;
      // After a crash, a broker counts through identifiers that it has used before.
      if (isKnown(packet) && !isNextId(packet.id, added.at(-1)?.id ?? packetIds.at(-1))) {
        if (packet.isMarkedResent) return false;
        if (this.mayBeUnmarkedRepeat(packet)) return at > lastTellingAt;
      }
      added.push(packet);
      this.hasSeenNew = true;
      return true;
    });
    this.stored = {
      packetIds: [...packetIds, ...added.map(({ id }) => id)].slice(-PACKETS_KEPT),
      packetPrints: [...packetPrints, ...added.map(({ print }) => print)].slice(-PACKETS_KEPT),
    };
    return fresh;
  }

  /** A broker with no session has nothing to repeat. */
  forget(): void {
    this.stored = { packetIds: [], packetPrints: [] };
  }

  /** Repeats come first. Where a broker uses its identifiers again, a new message may look just like a stored one. */
  private mayBeUnmarkedRepeat({ id, hasWaited }: Packet): boolean {
    return hasWaited && !this.hasSeenNew && standsOnce(id, this.stored.packetIds);
  }
}
