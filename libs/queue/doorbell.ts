import { setTimeout as sleep } from 'node:timers/promises';
import { warnOccasionally } from '#config/log.js';
import { JobName, QueueName, withinOrAbandon, type Queues } from './queues.js';

export interface PackJob {
  tenantId: string;
  packId: string;
}

export interface DeliveryJob {
  tenantId: string;
  id: string;
}

export interface LearningJob {
  tenantId: string;
  packTypeId: string;
  version: number;
}

/** Rings gather between two sendings, and for longer after a large one: a busy pack then needs fewer jobs. */
const GATHER_MS = 20;
const GATHER_MS_PER_JOB = 2;
const LONGEST_GATHER_MS = 400;
const MOST_WAITING = 100_000;
const BULK_SIZE = 500;
const DRAIN_WAIT_MS = 1000;

/** Tells the workers that there is something to do. A ring may be lost: the work is in Postgres, and the sweeper finds it. */
export class Doorbell {
  private readonly waiting = {
    [QueueName.Live]: new Map<string, PackJob>(),
    [QueueName.Backlog]: new Map<string, PackJob>(),
  };
  private sending: Promise<void> | null = null;

  constructor(private readonly queues: Queues) {}

  ringPack(tenantId: string, packId: string, isBacklog: boolean): void {
    const waiting = this.waiting[isBacklog ? QueueName.Backlog : QueueName.Live];
    if (waiting.size < MOST_WAITING) waiting.set(tenantId + packId, { tenantId, packId });
    this.sending ??= this.send();
  }

  ringDelivery({ tenantId, id }: DeliveryJob, delayMs = 0): void {
    this.queues
      .add(
        QueueName.Notifications,
        JobName.Deliver,
        { tenantId, id },
        delayMs > 0 ? { delay: delayMs } : { deduplication: { id } },
      )
      .catch(warn);
  }

  ringLearning({ tenantId, packTypeId, version }: LearningJob): void {
    const id = Buffer.from(`${tenantId} ${version} ${packTypeId}`).toString('base64url');
    this.queues
      .add(QueueName.Learning, JobName.Learn, { tenantId, packTypeId, version }, { deduplication: { id } })
      .catch(warn);
  }

  async drain(): Promise<void> {
    if (this.sending) await withinOrAbandon(this.sending, DRAIN_WAIT_MS);
  }

  private async send(): Promise<void> {
    await Promise.resolve();
    while (this.waiting.live.size + this.waiting.backlog.size > 0) {
      const gatherMs = Math.min(
        LONGEST_GATHER_MS,
        GATHER_MS + GATHER_MS_PER_JOB * (this.waiting.live.size + this.waiting.backlog.size),
      );
      for (const name of [QueueName.Live, QueueName.Backlog] as const) {
        // One job per pack. A ring during its run queues one more, since the run may have missed the new data.
        const jobs = [...this.waiting[name]].map(([id, data]) => ({
          name: JobName.Analyse,
          data,
          opts: { deduplication: { id: Buffer.from(id).toString('base64url'), keepLastIfActive: true } },
        }));
        this.waiting[name].clear();
        for (let from = 0; from < jobs.length; from += BULK_SIZE)
          await this.queues
            .get(name)
            .then((queue) => queue.addBulk(jobs.slice(from, from + BULK_SIZE)))
            .catch(warn);
      }
      await sleep(gatherMs);
    }
    this.sending = null;
  }
}

const warn = (error: unknown): void =>
  warnOccasionally('A job could not be queued; the sweeper will find its work', error);
