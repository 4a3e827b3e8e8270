import { Inject, Injectable } from '@nestjs/common';
import { SERVICE_CONFIG, type ServiceConfig } from '#config/config.js';
import { describeError, log, warnOccasionally } from '#config/log.js';
import { Doorbell, type AnalysisJob, type PackGroup, type PackJob } from '#queue/doorbell.js';
import { Database } from '#database/database.js';
import { isTransient } from '#database/errors.js';
import { recordFailure } from '#history/progress.js';
import { workOnPack } from './analysis.js';
import { workOnGroup } from './group.js';
import { RunCache } from './run-cache.js';

const BUSY_RETRY_MS = 50;
const INTERRUPTED = 'An analysis lost the database, and will be done again';

/** After a transient error nothing was committed, and the sweeper will ring again. */
@Injectable()
export class AnalysisProcessor {
  private readonly cache: RunCache;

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
    const { doorbell, cache } = this;
    const ringAgain = (ids: string[]): void => ids.forEach((id) => doorbell.ringInbox(tenantId, id, isBacklog));
    const ringApart = (ids: string[]): void => ids.forEach((id) => doorbell.ringPack(tenantId, id, isBacklog));
    try {
      const { runs, deliveryIds, apart, unfinished, busy } = await this.database.inTenant(tenantId, (tx) =>
        workOnGroup(tx, packIds, cache),
      );
      for (const { progress, run } of runs) cache.keep(tenantId, progress, run);
      for (const id of deliveryIds) doorbell.ringDelivery({ tenantId, id });
      ringApart(apart);
      for (const id of unfinished) doorbell.ringRest(tenantId, id, isBacklog);
      if (busy.length > 0) setTimeout(ringAgain, BUSY_RETRY_MS, busy).unref();
    } catch (error) {
      if (isTransient(error)) return warnOccasionally(INTERRUPTED, error);
      log.warn({ tenantId, err: error }, 'Analysing a group of packs failed; each gets a job of its own');
      ringApart(packIds);
    }
  }

  private async processPack({ tenantId, packId }: PackJob, isBacklog: boolean): Promise<void> {
    try {
      const { more, deliveryIds } = await this.database.inTenant(tenantId, (tx) => workOnPack(tx, packId));
      for (const id of deliveryIds) this.doorbell.ringDelivery({ tenantId, id });
      if (more) this.doorbell.ringPack(tenantId, packId, isBacklog || more === 'stored');
    } catch (error) {
      if (isTransient(error)) return warnOccasionally(INTERRUPTED, error);
      log.error({ tenantId, packId, err: error }, 'Analysing a pack failed');
      await this.database.inTenant(tenantId, (tx) => recordFailure(tx, packId, describeError(error)));
      throw error;
    }
  }
}
