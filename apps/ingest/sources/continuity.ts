import type { Message } from '#sources/message.js';
import { isNextId, type Packet } from './packet.js';

/**
 * Watches a broker's count across a reconnection. It skips where the broker's queue overflowed, and goes back where the
 * broker crashed. A broker that does not count shows neither.
 */
export class Continuity {
  private latestIds: number[];
  private isCaughtUp = false;
  private brokenMs?: number;

  constructor(storedIds: readonly number[]) {
    this.latestIds = storedIds.slice(-2);
  }

  /** For each message that is to be stored, in order. */
  mark({ message, packet }: { message: Message; packet?: Packet }): Message {
    if (packet && !this.isCaughtUp) this.follow(packet, message.receivedMs);
    if (this.brokenMs === undefined) return message;
    return { ...message, unbrokenSinceMs: this.brokenMs, mayBeOld: packet?.hasWaited };
  }

  private follow({ id, hasWaited }: Packet, receivedMs: number): void {
    const [earlierId, latestId] = this.latestIds;
    if (this.latestIds.length === 2 && isNextId(latestId, earlierId) && !isNextId(id, latestId))
      this.brokenMs = receivedMs;
    this.latestIds = [...this.latestIds, id].slice(-2);
    this.isCaughtUp = !hasWaited;
  }
}
