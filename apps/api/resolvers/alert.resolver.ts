import { Args, Info, Mutation, Parent, Query, ResolveField, Resolver, Subscription } from '@nestjs/graphql';
import type { GraphQLResolveInfo } from 'graphql';
import { z } from 'zod';
import type { AlertStatus, PersonAction } from '#alerts/lifecycle.js';
import {
  actOnAlerts,
  countAlerts,
  eventsOfAlerts,
  listAlerts,
  type AlertEvent,
  type AlertFilter,
  type AlertOrder,
} from '#alerts/queue.js';
import { alertsById } from '#alerts/store.js';
import { alertView, type AlertView } from '#alerts/view.js';
import { parseInput } from '#estimator/input-error.js';
import type { StoredPack } from '#fleet/packs.js';
import { MAX_PAGE_SIZE, type Connection } from '#database/paging.js';
import { identifier, noteText, pageRequest, type PageArguments } from '../graphql/arguments.js';
import { findPack } from '../graphql/lookups.js';
import { Scope, Scoped } from '../graphql/scope.js';
import { Changes } from '../live/changes.js';

interface Selection {
  packId?: string | null;
  status?: AlertStatus | null;
  filter?: AlertFilter | null;
}

interface One {
  id: string;
  note?: string | null;
}

const actionArguments = z.object({ ids: z.array(z.string()).max(MAX_PAGE_SIZE), note: noteText.nullish() });

async function actOnAll(
  scope: Scope,
  args: { ids: string[]; note?: string | null },
  action: PersonAction,
): Promise<AlertView[]> {
  const { ids, note } = parseInput(actionArguments, args);
  return (await scope.sql((tx) => actOnAlerts(tx, ids, action, { actor: scope.caller.keyName, note }))).map(alertView);
}

const actOnOne = async (scope: Scope, { id, note }: One, action: PersonAction): Promise<AlertView> =>
  (await actOnAll(scope, { ids: [id], note }, action))[0];

@Resolver('Alert')
export class AlertResolver {
  constructor(private readonly changes: Changes) {}

  @Query()
  async alert(@Scoped() scope: Scope, @Args('id') id: string): Promise<AlertView | null> {
    const alert = await scope.byId('alert', id, (ids) => scope.sql((tx) => alertsById(tx, ids)));
    return alert && alertView(alert);
  }

  @Query()
  async alerts(
    @Scoped() scope: Scope,
    @Args() args: PageArguments & Selection & { order: AlertOrder | null },
    @Info() info: GraphQLResolveInfo,
  ): Promise<Connection<AlertView>> {
    const page = await scope.sql((tx) =>
      listAlerts(
        tx,
        { ...args.filter, packId: args.packId, status: args.status },
        args.order ?? 'URGENCY',
        pageRequest(args, info),
      ),
    );
    return { ...page, nodes: page.nodes.map(alertView) };
  }

  @Query()
  alertCounts(@Scoped() scope: Scope, @Args() { packId, filter }: Selection): Promise<object> {
    return scope.sql((tx) => countAlerts(tx, { ...filter, packId }));
  }

  @Subscription('alertChanged', { resolve: (alert: AlertView) => alert })
  alertChanged(
    @Scoped() scope: Scope,
    @Args('packId') packId?: string | null,
  ): Promise<AsyncIterableIterator<AlertView>> {
    return this.changes.watch(scope.tenantId, 'alert', async (id) => {
      const alert = await this.alert(scope, id);
      return alert && alert.packId === (packId ?? alert.packId) ? alert : null;
    });
  }

  @Mutation()
  acknowledgeAlert(@Scoped() scope: Scope, @Args() args: One): Promise<AlertView> {
    return actOnOne(scope, args, { type: 'ACKNOWLEDGED' });
  }

  @Mutation()
  resolveAlert(@Scoped() scope: Scope, @Args() args: One): Promise<AlertView> {
    return actOnOne(scope, args, { type: 'RESOLVED' });
  }

  @Mutation()
  acknowledgeAlerts(@Scoped() scope: Scope, @Args() args: { ids: string[] }): Promise<AlertView[]> {
    return actOnAll(scope, args, { type: 'ACKNOWLEDGED' });
  }

  @Mutation()
  resolveAlerts(@Scoped() scope: Scope, @Args() args: { ids: string[] }): Promise<AlertView[]> {
    return actOnAll(scope, args, { type: 'RESOLVED' });
  }

  @Mutation()
  assignAlert(@Scoped() scope: Scope, @Args() args: One & { assignee?: string | null }): Promise<AlertView> {
    const assignee = parseInput(identifier.nullish(), args.assignee, 'assignee') ?? null;
    return actOnOne(scope, { id: args.id, note: args.note ?? assignee }, { type: 'ASSIGNED', assignee });
  }

  @Mutation()
  noteAlert(@Scoped() scope: Scope, @Args() args: One): Promise<AlertView> {
    return actOnOne(scope, args, { type: 'NOTED' });
  }

  @Mutation()
  snoozeAlert(@Scoped() scope: Scope, @Args() args: One & { until?: Date | null }): Promise<AlertView> {
    return actOnOne(scope, args, { type: 'SNOOZED', untilMs: args.until?.getTime() ?? null });
  }

  @ResolveField()
  pack(@Scoped() scope: Scope, @Parent() alert: AlertView): Promise<StoredPack | null> {
    return findPack(scope, alert.packId);
  }

  @ResolveField()
  events(@Scoped() scope: Scope, @Parent() alert: AlertView): Promise<AlertEvent[]> {
    return scope.batch<AlertEvent>(
      'events',
      alert.id,
      ({ alertId }) => alertId,
      (ids) => scope.sql((tx) => eventsOfAlerts(tx, ids)),
    );
  }
}
