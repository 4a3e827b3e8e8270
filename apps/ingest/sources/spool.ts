import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { Message } from '#sources/message.js';
import type { StoredPackets } from '#sources/store/leases.js';
import type { Delivery } from './broker-session.js';
import type { Continuity } from './continuity.js';
import type { RepeatFilter } from './repeat-filter.js';

/** With this much waiting, no more is read. */
const MOST_MESSAGES = 2000;
const MOST_BYTES = 2 ** 20;
const RETRY_MS = 1000;

export interface Sink {
  /** Resolves once they are on disk. */
  store(messages: Message[], packets: StoredPackets): Promise<void>;
  /** Whether to try the same again. */
  failed(error: unknown, couldWaitAtBroker: boolean): boolean;
}

/** Gathers the messages that arrive during one commit for the next, and acknowledges them, in order, after it. */
export class Spool {
  private waiting: Delivery[] = [];
  private waitingBytes = 0;
  private makeRoom?: () => void;
  private draining: Promise<void> | null = null;

  constructor(
    private readonly repeats: RepeatFilter,
    private readonly continuity: Continuity,
    private readonly sink: Sink,
  ) {}

  /** While it is full, a promise of room. */
  add(delivery: Delivery): Promise<void> | undefined {
    this.waiting.push(delivery);
    this.waitingBytes += delivery.sizeBytes;
    this.draining ??= this.drain();
    return this.isFull ? new Promise((resolve) => (this.makeRoom = resolve)) : undefined;
  }

  async drained(): Promise<void> {
    await this.draining;
  }

  private get isFull(): boolean {
    return this.waiting.length >= MOST_MESSAGES || this.waitingBytes >= MOST_BYTES;
  }

  private async drain(): Promise<void> {
    await nextTurn();
    while (this.waiting.length > 0) {
      const batch = this.waiting;
      [this.waiting, this.waitingBytes] = [[], 0];
      this.makeRoom?.();
      // Those after a batch that was given up must not be acknowledged before it.
      if (!(await this.commit(batch))) return;
      for (const delivery of batch) delivery.acknowledge();
    }
    this.draining = null;
  }

  private async commit(batch: Delivery[]): Promise<boolean> {
    const messages = this.repeats.sift(batch).map((delivery) => this.continuity.mark(delivery));
    for (; ; await sleep(RETRY_MS)) {
      try {
        await this.sink.store(messages, this.repeats.stored);
        return true;
      } catch (error) {
        if (!this.sink.failed(error, this.isFull || batch.some(({ packet }) => packet))) return false;
      }
    }
  }
}
