import { Inject, Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { SERVICE_CONFIG, type ServiceConfig } from '#config/config.js';
import { describeError, log, warnOccasionally } from '#config/log.js';
import { gaveWay } from '#database/locks.js';
import { Doorbell, type AnalysisJob, type PackGroup, type PackJob } from '#queue/doorbell.js';
import { Database } from '#database/database.js';
import { isTransient } from '#database/errors.js';
import { recordFailure } from '#history/progress.js';
import { workOnGroup, workOnPack, type Outcome } from './job.js';
import { RunCache } from './run-cache.js';

const BUSY_RETRY_MS = 50;
/** Work that loses the database this often in a row is taken to be the cause. */
const MOST_INTERRUPTIONS = 3;
const MOST_COUNTED_PACKS = 10_000;

@Injectable()
export class AnalysisProcessor {
  private readonly cache: RunCache;
  private readonly interruptions = new LRUCache<string, number>({ max: MOST_COUNTED_PACKS });

  constructor(
    private readonly database: Database,
    private readonly doorbell: Doorbell,
    @Inject(SERVICE_CONFIG) config: ServiceConfig,
  ) {
    this.cache = new RunCache(config.cacheBytes);
  }

  async process(job: AnalysisJob, isBacklog: boolean): Promise<void> {
    if ('groups' in job) for (const group of job.groups) await this.processGroup(group, isBacklog);
    else await this.processPack(job, isBacklog);
  }

  private async processGroup({ tenantId, packIds }: PackGroup, isBacklog: boolean): Promise<void> {
    try {
      const outcome = await this.database.inTenant(tenantId, (tx) => workOnGroup(tx, packIds, this.cache));
      this.followUp(tenantId, outcome, isBacklog);
    } catch (error) {
      if (this.willPass(error, tenantId, packIds)) return;
      log.warn({ tenantId, err: error }, 'Analysing a group of packs failed; each gets a job of its own');
      for (const id of packIds) this.doorbell.ringPack(tenantId, id, isBacklog);
    }
  }

  private async processPack({ tenantId, packId }: PackJob, isBacklog: boolean): Promise<void> {
    try {
      const outcome = await this.database.inTenant(tenantId, (tx) => workOnPack(tx, packId, this.cache));
      this.followUp(tenantId, outcome, isBacklog);
    } catch (error) {
      if (this.willPass(error, tenantId, [packId])) return;
      log.error({ tenantId, packId, err: error }, 'Analysing a pack failed');
      await this.database.inTenant(tenantId, (tx) => recordFailure(tx, packId, describeError(error)));
      throw error;
    }
  }

  /** If so, nothing was committed, and the sweeper will ring again. */
  private willPass(error: unknown, tenantId: string, packIds: readonly string[]): boolean {
    if (!isTransient(error)) return false;
    warnOccasionally('An analysis lost the database, and will be done again', error);
    if (gaveWay(error)) return true;
    const counts = packIds.map((packId) => {
      const count = 1 + (this.interruptions.get(tenantId + packId) ?? 0);
      this.interruptions.set(tenantId + packId, count);
      return count;
    });
    return Math.max(...counts) < MOST_INTERRUPTIONS;
  }

  private followUp(tenantId: string, outcome: Outcome, isBacklog: boolean): void {
    const { doorbell, cache } = this;
    const { advanced, deliveryIds, unfinished, behind, apart, busy } = outcome;
    for (const { progress, analysis } of advanced) {
      this.interruptions.delete(tenantId + progress.packId);
      if (analysis) cache.keep(tenantId, progress, analysis.run);
    }
    for (const id of deliveryIds) doorbell.ringDelivery({ tenantId, id });
    for (const id of apart) doorbell.ringPack(tenantId, id, isBacklog);
    for (const id of behind) doorbell.ringPack(tenantId, id, true);
    for (const id of unfinished) doorbell.ringRest(tenantId, id, isBacklog);
    const ringBusy = (): void => busy.forEach((id) => doorbell.ringInbox(tenantId, id, isBacklog));
    if (busy.length > 0) setTimeout(ringBusy, BUSY_RETRY_MS).unref();
  }
}
