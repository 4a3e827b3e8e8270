import { Inject, Injectable } from '@nestjs/common';
import { sendEmail } from '#alerts/notify/email.js';
import { claimDelivery, recordAttempt } from '#alerts/notify/outbox.js';
import { sendWebhook } from '#alerts/notify/webhook.js';
import { SERVICE_CONFIG, type ServiceConfig } from '#config/config.js';
import { describeError } from '#config/log.js';
import { Doorbell, type DeliveryJob } from '#queue/doorbell.js';
import { Database } from '#database/database.js';

/** With the default first delay of 10 s, tripled each time, the last attempt comes after about nine hours. */
const MOST_ATTEMPTS = 9;
const BACKOFF_FACTOR = 3;

@Injectable()
export class DeliveryProcessor {
  constructor(
    private readonly database: Database,
    private readonly doorbell: Doorbell,
    @Inject(SERVICE_CONFIG) private readonly config: ServiceConfig,
  ) {}

  async process({ tenantId, id }: DeliveryJob): Promise<void> {
    const delivery = await this.database.inTenant(tenantId, (tx) => claimDelivery(tx, id));
    if (!delivery) return;
    const error = await Promise.resolve()
      .then(() =>
        delivery.type === 'WEBHOOK'
          ? sendWebhook(delivery, this.config.allowPrivateWebhooks)
          : sendEmail(delivery, this.config),
      )
      .then(() => null, describeError);
    const retryInMs =
      error !== null && delivery.failures + 1 < MOST_ATTEMPTS
        ? this.config.retryDelayMs * BACKOFF_FACTOR ** delivery.failures
        : null;
    await this.database.inTenant(tenantId, (tx) => recordAttempt(tx, id, error, retryInMs));
    if (retryInMs !== null) this.doorbell.ringDelivery({ tenantId, id }, retryInMs);
  }
}
