import { randomBytes } from 'node:crypto';
import { Inject } from '@nestjs/common';
import { Args, Mutation, Query, Resolver } from '@nestjs/graphql';
import { z } from 'zod';
import { SERVICE_CONFIG, type ServiceConfig } from '#config/config.js';
import { InputError } from '#estimator/input-error.js';
import { Doorbell } from '#queue/doorbell.js';
import type { Models } from '#database/orm.js';
import { pageSize } from '#database/paging.js';
import { NotFoundError } from '#database/errors.js';
import { parseArgument } from '../graphql/arguments.js';
import type { Resolves } from '../graphql/contract/resolves.js';
import type { Source } from '../graphql/contract/results.js';
import type * as Schema from '../graphql/generated/schema.js';
import { Scope, Scoped } from '../graphql/scope.js';
import { channelView, deliveryView } from '../graphql/views.js';

const MOST_CHANNELS = 50;
const TARGETS: Record<Schema.ChannelType, z.ZodType<string, string>> = {
  WEBHOOK: z.url({ protocol: /^https?$/, error: 'must be an http or https URL' }).max(2000),
  EMAIL: z.email('must be one e-mail address').max(254),
};

@Resolver()
export class ChannelResolver implements Resolves<ChannelResolver> {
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
      const secret = input.type === 'WEBHOOK' ? `whsec_${randomBytes(32).toString('base64')}` : null;
      return { secret, channel: channelView(await models.channel.create({ data: { ...input, tenantId, secret } })) };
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
      const { target, minSeverity, kinds, fleetIds, enabled } = input;
      await this.check(models, tenantId, {
        type: channelView(before).type,
        target: target ?? before.target,
        fleetIds: fleetIds ?? [],
      });
      const data = {
        target: target ?? undefined,
        minSeverity: minSeverity ?? undefined,
        kinds: kinds ?? undefined,
        fleetIds: fleetIds ?? undefined,
        enabled: enabled ?? undefined,
        disabledReason: enabled ? null : undefined,
        notBefore: enabled || (target && target !== before.target) ? null : undefined,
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
    const found = await scope.needs('administer').models(({ delivery }, tenantId) =>
      delivery.updateManyAndReturn({
        where: { tenantId, id },
        data: { status: 'PENDING', failures: 0, dueAt: new Date() },
      }),
    );
    if (found.length === 0) throw new NotFoundError('delivery', id);
    this.doorbell.ringDelivery({ tenantId: scope.tenantId, id });
    return deliveryView(found[0]);
  }

  private async check(
    { fleet }: Models,
    tenantId: string,
    { type, target, fleetIds }: Pick<Schema.ChannelInput, 'type' | 'target' | 'fleetIds'>,
  ): Promise<void> {
    parseArgument(TARGETS[type], target, 'target');
    if (type === 'EMAIL' && !this.config.smtp)
      throw new InputError('type: this deployment cannot send e-mail, since it has no SMTP_URL.');
    const known = await fleet.findMany({ where: { tenantId, id: { in: fleetIds } } });
    const missing = fleetIds.find((id) => !known.some((found) => found.id === id));
    if (missing !== undefined) throw new NotFoundError('fleet', missing);
  }
}
