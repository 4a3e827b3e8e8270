import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { Message } from '#sources/message.js';
import type { Delivery } from './broker-session.js';

/** With this much waiting, no more is read. */
const MOST_MESSAGES = 2000;
const MOST_BYTES = 2 ** 20;
/** More than a broker leaves unacknowledged. */
const PRINTS_KEPT = 500;
const RETRY_MS = 1000;

export interface Sink {
  /** Resolves once they are on disk. */
  store(messages: Message[], prints: number[]): Promise<void>;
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
    private prints: number[],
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
    const known = new Set<number | undefined>(this.prints);
    const fresh = batch.filter(({ isResent, print }) => !(isResent && known.has(print)));
    const prints = [...this.prints, ...fresh.flatMap(({ print }) => print ?? [])].slice(-PRINTS_KEPT);
    for (const messages = fresh.map(({ message }) => message); ; await sleep(RETRY_MS)) {
      try {
        await this.sink.store(messages, prints);
        this.prints = prints;
        return true;
      } catch (error) {
        if (!this.sink.failed(error, this.isFull || batch.some(({ print }) => print !== undefined))) return false;
      }
    }
  }
}
