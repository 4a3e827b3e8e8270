import { Injectable } from '@nestjs/common';
import { describeError, log } from '#config/log.js';
import { Doorbell, type PackJob } from '#queue/doorbell.js';
import { Database } from '#database/database.js';
import { isTransient } from '#database/errors.js';
import { recordFailure } from '#history/progress.js';
import { workOnPack } from './analysis.js';

@Injectable()
export class AnalysisProcessor {
  constructor(
    private readonly database: Database,
    private readonly doorbell: Doorbell,
  ) {}

  async process({ tenantId, packId }: PackJob, isBacklog: boolean): Promise<void> {
    try {
      const { more, deliveryIds } = await this.database.inTenant(tenantId, (tx) => workOnPack(tx, packId));
      for (const id of deliveryIds) this.doorbell.ringDelivery({ tenantId, id });
      if (more) this.doorbell.ringPack(tenantId, packId, isBacklog || more === 'stored');
    } catch (error) {
      // Nothing was committed, and the sweeper will ring again.
      if (isTransient(error)) return;
      log.error({ tenantId, packId, err: error }, 'Analysing a pack failed');
      await this.database.inTenant(tenantId, (tx) => recordFailure(tx, packId, describeError(error)));
      throw error;
    }
  }
}
