import { randomUUID } from 'node:crypto';
import { Inject } from '@nestjs/common';
import { Args, Mutation, Query, Resolver } from '@nestjs/graphql';
import { RateLimiterMemory, type RateLimiterRes } from 'rate-limiter-flexible';
import { z } from 'zod';
import { destinationOf } from '#alerts/notify/destinations.js';
import { testNotification } from '#alerts/notify/message.js';
import { sendIncidentAction, sendMessage } from '#alerts/notify/send.js';
import { ThrottledError } from '#auth/roles.js';
import { SERVICE_CONFIG, type ServiceConfig } from '#config/config.js';
import { describeError } from '#config/log.js';
import { InputError } from '#estimator/input/input-error.js';
import { Doorbell } from '#queue/doorbell.js';
import type { Models } from '#database/orm.js';
import { pageSize } from '#database/paging.js';
import { NotFoundError } from '#database/errors.js';
import { identifier, parseArgument } from '../graphql/arguments.js';
import type { Resolves } from '../graphql/contract/resolves.js';
import type { Source } from '../graphql/contract/results.js';
import type * as Schema from '../graphql/generated/schema.js';
import { Scope, Scoped } from '../graphql/scope.js';
import { channelView, deliveryView } from '../graphql/views.js';

const MOST_CHANNELS = 50;
const TESTS_A_MINUTE = 20;
const settings = z.object({
  name: identifier.nullish(),
  escalateAfterMinutes: z.number().positive().max(10_080).nullish(),
});

@Resolver()
export class ChannelResolver implements Resolves<ChannelResolver> {
  private readonly tests = new RateLimiterMemory({ points: TESTS_A_MINUTE, duration: 60 });

  constructor(
    private readonly doorbell: Doorbell,
    @Inject(SERVICE_CONFIG) private readonly config: ServiceConfig,
  ) {}

  @Query()
  async channels(@Scoped() scope: Scope): Promise<Source<'Channel'>[]> {
    const rows = await scope
      .needs('administer')
      .models(({ channel }, tenantId) => channel.findMany({ where: { tenantId }, orderBy: { createdAt: 'asc' } }));
    return rows.map(channelView);
  }

  @Query()
  async deliveries(
    @Scoped() scope: Scope,
    @Args() { alertId, channelId, status, before, first }: Schema.QueryDeliveriesArgs,
  ): Promise<Source<'Delivery'>[]> {
    const rows = await scope.needs('administer').models(({ delivery }, tenantId) =>
      delivery.findMany({
        where: {
          tenantId,
          alertId: alertId ?? undefined,
          channelId: channelId ?? undefined,
          status: status ?? undefined,
          createdAt: { lt: before ?? undefined },
        },
        orderBy: { createdAt: 'desc' },
        take: pageSize(first),
      }),
    );
    return rows.map(deliveryView);
  }

  @Mutation()
  createChannel(
    @Scoped() scope: Scope,
    @Args() { input }: Schema.MutationCreateChannelArgs,
  ): Promise<Source<'NewChannel'>> {
    return scope.needs('administer').models(async (models, tenantId) => {
      await this.check(models, tenantId, input);
      if ((await models.channel.count({ where: { tenantId } })) >= MOST_CHANNELS)
        throw new InputError(`A tenant may have ${MOST_CHANNELS} channels.`);
      const { routingKey, groupStorms, ...fields } = input;
      const isWebhook = input.type === 'WEBHOOK';
      const destination = destinationOf(input.type, { target: input.target, routingKey });
      const data = { ...fields, ...destination, tenantId, groupStorms: groupStorms ?? !isWebhook };
      return {
        secret: isWebhook ? destination.secret : null,
        channel: channelView(await models.channel.create({ data })),
      };
    });
  }

  @Mutation()
  updateChannel(
    @Scoped() scope: Scope,
    @Args() { id, input }: Schema.MutationUpdateChannelArgs,
  ): Promise<Source<'Channel'>> {
    return scope.needs('administer').models(async (models, tenantId) => {
      const before = await models.channel.findFirst({ where: { tenantId, id } });
      if (!before) throw new NotFoundError('channel', id);
      const { name, minSeverity, kinds, fleetIds, enabled, groupStorms, escalateAfterMinutes } = input;
      const { type } = channelView(before);
      await this.check(models, tenantId, { ...input, type, fleetIds: fleetIds ?? [] });
      const destination = destinationOf(type, input, before);
      const data = {
        ...destination,
        name,
        escalateAfterMinutes,
        groupStorms: groupStorms ?? undefined,
        minSeverity: minSeverity ?? undefined,
        kinds: kinds ?? undefined,
        fleetIds: fleetIds ?? undefined,
        enabled: enabled ?? undefined,
        disabledReason: enabled ? null : undefined,
        notBefore: enabled || destination.target !== before.target ? null : undefined,
      };
      return channelView(await models.channel.update({ where: { tenantId_id: { tenantId, id } }, data }));
    });
  }

  @Mutation()
  deleteChannel(@Scoped() scope: Scope, @Args() { id }: Schema.MutationDeleteChannelArgs): Promise<boolean> {
    return scope
      .needs('administer')
      .models(async ({ channel }, tenantId) => (await channel.deleteMany({ where: { tenantId, id } })).count > 0);
  }

  @Mutation()
  async redeliver(@Scoped() scope: Scope, @Args() { id }: Schema.MutationRedeliverArgs): Promise<Source<'Delivery'>> {
    const found = await scope.needs('administer').models(async ({ delivery }, tenantId) => {
      const row = await delivery.findFirst({ where: { tenantId, id } });
      if (!row) throw new NotFoundError('delivery', id);
      const where = { tenantId, ...(row.messageId ? { messageId: row.messageId } : { id }) };
      await delivery.updateMany({ where, data: { status: 'PENDING', failures: 0, dueAt: new Date() } });
      return { ...row, status: 'PENDING' };
    });
    this.doorbell.ringDelivery({ tenantId: scope.tenantId, id });
    return deliveryView(found);
  }

  @Mutation()
  async testChannel(
    @Scoped() scope: Scope,
    @Args() { id }: Schema.MutationTestChannelArgs,
  ): Promise<Source<'ChannelTest'>> {
    const row = await scope
      .needs('administer')
      .models(({ channel }, tenantId) => channel.findFirst({ where: { tenantId, id }, include: { tenant: true } }));
    if (!row) throw new NotFoundError('channel', id);
    await this.tests.consume(scope.tenantId).catch(({ msBeforeNext }: RateLimiterRes) => {
      throw new ThrottledError(msBeforeNext / 1000);
    });
    const [{ type }, messageId] = [channelView(row), randomUUID()];
    const notifications = [testNotification(messageId, scope.caller.actor.name)];
    const message = { ...row, id: messageId, type, tenantName: row.tenant.name, notifications };
    try {
      await sendMessage(message, this.config);
      if (type === 'PAGERDUTY') await sendIncidentAction(message, 'resolve', this.config);
      return { ok: true, error: null };
    } catch (error) {
      return { ok: false, error: describeError(error) };
    }
  }

  private async check(
    { fleet }: Models,
    tenantId: string,
    {
      type,
      fleetIds,
      name,
      escalateAfterMinutes,
    }: Pick<Schema.ChannelInput, 'type' | 'fleetIds' | 'name' | 'escalateAfterMinutes'>,
  ): Promise<void> {
    parseArgument(settings, { name, escalateAfterMinutes });
    if (type === 'EMAIL' && !this.config.smtp)
      throw new InputError('type: this deployment cannot send e-mail, since it has no SMTP_URL.');
    const known = await fleet.findMany({ where: { tenantId, id: { in: fleetIds } } });
    const missing = fleetIds.find((id) => !known.some((found) => found.id === id));
    if (missing !== undefined) throw new NotFoundError('fleet', missing);
  }
}
