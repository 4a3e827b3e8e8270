import { Injectable } from '@nestjs/common';
import { Counter } from 'prom-client';
import { ForbiddenError, type Caller } from '#auth/roles.js';
import { warnOccasionally } from '#config/log.js';
import { Problem } from '#http/problem.js';
import { Doorbell } from '#queue/doorbell.js';
import { entriesOf } from '#history/inbox.js';
import { validateBatch, type Rejection } from '#telemetry/validate.js';
import { CommitGroup } from './commit-group.js';
import { Quotas } from './quotas.js';

const RETRY_AFTER_S = 2;

const acceptedSamples = new Counter({
  name: 'packwatch_samples_accepted_total',
  help: 'Samples stored and acknowledged',
});
const rejectedSamples = new Counter({
  name: 'packwatch_samples_rejected_total',
  help: 'Samples refused, by the field at fault',
  labelNames: ['field'],
});

export interface Receipt {
  accepted: number;
  rejected: Rejection[];
  ignoredFields?: string[];
}

@Injectable()
export class IngestService {
  constructor(
    private readonly commits: CommitGroup,
    private readonly quotas: Quotas,
    private readonly doorbell: Doorbell,
  ) {}

  /** Not async itself, so that the parsed body is free to go while the commit is awaited. */
  accept(caller: Caller, body: unknown): Promise<Receipt> {
    const nowMs = Date.now();
    const { packId, samples, rejected, ignoredFields } = validateBatch(body, nowMs, caller.rawKeptFromMs);
    if (caller.packId !== null && caller.packId !== packId)
      throw new ForbiddenError(`packId: this key may post only for ${JSON.stringify(caller.packId)}.`);
    this.quotas.charge(caller, samples.length + rejected.length);
    const entries = entriesOf(caller.tenantId, packId, samples, nowMs);
    return this.commit(caller, entries, {
      accepted: samples.length,
      rejected,
      ...(ignoredFields.length > 0 && { ignoredFields }),
    });
  }

  private async commit(
    caller: Caller,
    entries: Parameters<CommitGroup['store']>[0],
    receipt: Receipt,
  ): Promise<Receipt> {
    const last = entries.at(-1);
    if (last) {
      if (caller.maxPacks !== null) await this.quotas.checkPack(caller, last.packId);
      await this.commits.store(entries).catch((error: unknown) => {
        warnOccasionally('Telemetry could not be stored', error);
        throw new Problem(503, 'The samples could not be stored. Send the request again.', RETRY_AFTER_S);
      });
      this.doorbell.ringInbox(caller.tenantId, last.packId, last.isBacklog);
    }
    acceptedSamples.inc(receipt.accepted);
    for (const { field } of receipt.rejected) rejectedSamples.inc({ field });
    return receipt;
  }
}
