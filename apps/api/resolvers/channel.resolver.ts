import { randomBytes } from 'node:crypto';
import { Inject } from '@nestjs/common';
import { Args, Mutation, Query, Resolver } from '@nestjs/graphql';
import { z } from 'zod';
import { SERVICE_CONFIG, type ServiceConfig } from '#config/config.js';
import { InputError, parseInput } from '#estimator/input-error.js';
import { Doorbell } from '#queue/doorbell.js';
import type { Channel, Delivery } from '#database/generated/client.js';
import type { Models } from '#database/orm.js';
import { pageSize } from '#database/paging.js';
import { withoutNulls } from '#fleet/specs.js';
import { NotFoundError } from '#database/errors.js';
import { Scope, Scoped } from '../graphql/scope.js';

const MOST_CHANNELS = 50;
const TARGETS: Record<string, z.ZodType<string>> = {
  WEBHOOK: z.url({ protocol: /^https?$/, error: 'must be an http or https URL' }).max(2000),
  EMAIL: z.email('must be one e-mail address').max(254),
};

type ChannelInput = Pick<Channel, 'type' | 'target' | 'minSeverity' | 'kinds' | 'fleetIds'>;

@Resolver('Channel')
export class ChannelResolver {
  constructor(
    private readonly doorbell: Doorbell,
    @Inject(SERVICE_CONFIG) private readonly config: ServiceConfig,
  ) {}

  @Query()
  channels(@Scoped() scope: Scope): Promise<Channel[]> {
    return scope
      .needs('administer')
      .models(({ channel }, tenantId) => channel.findMany({ where: { tenantId }, orderBy: { createdAt: 'asc' } }));
  }

  @Query()
  deliveries(
    @Scoped() scope: Scope,
    @Args() { first, before, ...filter }: { first: number | null; before?: Date | null },
  ): Promise<Delivery[]> {
    return scope.needs('administer').models(({ delivery }, tenantId) =>
      delivery.findMany({
        where: { ...withoutNulls(filter), tenantId, createdAt: { lt: before ?? undefined } },
        orderBy: { createdAt: 'desc' },
        take: pageSize(first),
      }),
    );
  }

  @Mutation()
  createChannel(@Scoped() scope: Scope, @Args('input') input: ChannelInput): Promise<object> {
    return scope.needs('administer').models(async (models, tenantId) => {
      await this.check(models, tenantId, input);
      if ((await models.channel.count({ where: { tenantId } })) >= MOST_CHANNELS)
        throw new InputError(`A tenant may have ${MOST_CHANNELS} channels.`);
      const secret = input.type === 'WEBHOOK' ? `whsec_${randomBytes(32).toString('base64')}` : null;
      return { secret, channel: await models.channel.create({ data: { ...input, tenantId, secret } }) };
    });
  }

  @Mutation()
  updateChannel(@Scoped() scope: Scope, @Args('id') id: string, @Args('input') input: object): Promise<Channel> {
    return scope.needs('administer').models(async (models, tenantId) => {
      const before = await models.channel.findFirst({ where: { tenantId, id } });
      if (!before) throw new NotFoundError('channel', id);
      const changes = withoutNulls(input) as Partial<ChannelInput>;
      await this.check(models, tenantId, { ...before, fleetIds: [], ...changes });
      return models.channel.update({ where: { tenantId_id: { tenantId, id } }, data: changes });
    });
  }

  @Mutation()
  deleteChannel(@Scoped() scope: Scope, @Args('id') id: string): Promise<boolean> {
    return scope
      .needs('administer')
      .models(async ({ channel }, tenantId) => (await channel.deleteMany({ where: { tenantId, id } })).count > 0);
  }

  @Mutation()
  async redeliver(@Scoped() scope: Scope, @Args('id') id: string): Promise<Delivery> {
    const found = await scope.needs('administer').models(({ delivery }, tenantId) =>
      delivery.updateManyAndReturn({
        where: { tenantId, id },
        data: { status: 'PENDING', failures: 0, dueAt: new Date() },
      }),
    );
    if (found.length === 0) throw new NotFoundError('delivery', id);
    this.doorbell.ringDelivery({ tenantId: scope.tenantId, id });
    return found[0];
  }

  private async check({ fleet }: Models, tenantId: string, { type, target, fleetIds }: ChannelInput): Promise<void> {
    parseInput(TARGETS[type], target, 'target');
    if (type === 'EMAIL' && !this.config.smtp)
      throw new InputError('type: this deployment cannot send e-mail, since it has no SMTP_URL.');
    const known = await fleet.findMany({ where: { tenantId, id: { in: fleetIds } } });
    const missing = fleetIds.find((id) => !known.some((found) => found.id === id));
    if (missing !== undefined) throw new NotFoundError('fleet', missing);
  }
}
