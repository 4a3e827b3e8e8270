import { Inject, Injectable } from '@nestjs/common';
import { sendEmail } from '#alerts/notify/email.js';
import { claimDelivery, pauseChannel, recordAttempt, turnChannelOff } from '#alerts/notify/outbox.js';
import { RefusedDelivery, retryDelayMs } from '#alerts/notify/retries.js';
import { sendWebhook } from '#alerts/notify/webhook.js';
import { SERVICE_CONFIG, type ServiceConfig } from '#config/config.js';
import { describeError } from '#config/log.js';
import { Doorbell, type DeliveryJob } from '#queue/doorbell.js';
import { Database } from '#database/database.js';

const GONE = 410;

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
      .then(
        () => null,
        (thrown: unknown) => thrown,
      );
    const { status, pauseMs = 0 } = error instanceof RefusedDelivery ? error : {};
    const delayMs = error ? retryDelayMs(delivery.failures, this.config.retryDelayMs) : null;
    const retryInMs = delayMs === null ? null : Math.max(delayMs, pauseMs);
    await this.database.inTenant(tenantId, async (tx) => {
      if (pauseMs > 0) await pauseChannel(tx, delivery, pauseMs);
      await recordAttempt(tx, id, error ? describeError(error) : null, retryInMs);
      if (status === GONE) await turnChannelOff(tx, delivery);
    });
    if (retryInMs !== null) this.doorbell.ringDelivery({ tenantId, id }, retryInMs);
  }
}
