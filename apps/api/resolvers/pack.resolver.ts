import { Args, Info, Parent, Query, ResolveField, Resolver, Subscription } from '@nestjs/graphql';
import type { GraphQLResolveInfo } from 'graphql';
import { z } from 'zod';
import type { Alert } from '#alerts/lifecycle.js';
import { alertsOfPacks } from '#alerts/queue.js';
import { alertView, type AlertView } from '#alerts/view.js';
import { SEVERITIES, type Severity } from '#estimator/faults/alert.js';
import { parseInput } from '#estimator/input-error.js';
import type { Limits } from '#estimator/limits.js';
import { median } from '#estimator/math/statistics.js';
import { limitsOf } from '#estimator/pack.js';
import { forecastSoh, type SohForecast } from '#estimator/soh/forecast.js';
import type { Vehicle } from '#database/generated/client.js';
import { listPacks, sohByType, type PackFilter, type PackOrder, type StoredPack } from '#fleet/packs.js';
import { pageSize, type Connection } from '#database/paging.js';
import { packTypesById, type PackType } from '#fleet/specs.js';
import { pageRequest, type PageArguments } from '../graphql/arguments.js';
import { findDetail, findPack, findVehicle } from '../graphql/lookups.js';
import { Scope, Scoped } from '../graphql/scope.js';
import { Changes } from '../live/changes.js';

const MOST_HARMFUL_EVENTS = 100;

const alertsOf = async (
  scope: Scope,
  packId: string,
  which: 'unresolved' | 'harmful',
  limit: number,
): Promise<AlertView[]> =>
  (
    await scope.batch<Alert>(
      `${which} ${limit}`,
      packId,
      (alert) => alert.packId,
      (ids) => scope.sql((tx) => alertsOfPacks(tx, ids, which, limit)),
    )
  ).map(alertView);

@Resolver('Pack')
export class PackResolver {
  constructor(private readonly changes: Changes) {}

  @Query()
  pack(@Scoped() scope: Scope, @Args('id') id: string): Promise<StoredPack | null> {
    return findPack(scope, id);
  }

  @Query()
  packs(
    @Scoped() scope: Scope,
    @Args() args: PageArguments & { filter?: PackFilter | null; order: PackOrder | null; descending: boolean | null },
    @Info() info: GraphQLResolveInfo,
  ): Promise<Connection<StoredPack>> {
    return scope.sql((tx) =>
      listPacks(tx, args.filter ?? {}, args.order ?? 'ID', args.descending ?? false, pageRequest(args, info)),
    );
  }

  @Subscription('packChanged', { resolve: (pack: StoredPack) => pack })
  packChanged(@Scoped() scope: Scope, @Args('id') only?: string | null): Promise<AsyncIterableIterator<StoredPack>> {
    return this.changes.watch(scope.tenantId, 'pack', async (id) => (id === (only ?? id) ? findPack(scope, id) : null));
  }

  @ResolveField()
  async state(@Scoped() scope: Scope, @Parent() pack: StoredPack): Promise<object | null> {
    const state = await findDetail(scope, 'state', pack.id);
    if (!state) return null;
    // GraphQL calls a field that is a function, and only if it is asked for.
    const ofCells = (field: 'cells' | 'balancing') => async () =>
      (await findDetail(scope, 'cell_state', pack.id))?.[field];
    return {
      ...state,
      ageS: Math.max(0, Date.now() - Date.parse(state.time)) / 1000,
      cells: ofCells('cells'),
      balancing: ofCells('balancing'),
    };
  }

  @ResolveField()
  spec(@Parent() { spec, hasCellModel }: StoredPack): object | null {
    return spec && { ...spec, hasCellModel };
  }

  @ResolveField()
  limits(@Parent() { spec }: StoredPack): Limits | null {
    return spec && limitsOf(spec);
  }

  @ResolveField()
  vehicle(@Scoped() scope: Scope, @Parent() pack: StoredPack): Promise<Vehicle | null> {
    return findVehicle(scope, pack.vehicleId);
  }

  @ResolveField()
  packType(@Scoped() scope: Scope, @Parent() pack: StoredPack): Promise<PackType | null> {
    return scope.byId('pack type', pack.packTypeId, (ids) => scope.sql((tx) => packTypesById(tx, ids)));
  }

  @ResolveField()
  worstSeverity(@Parent() { urgency }: StoredPack): Severity | undefined {
    return SEVERITIES.toReversed().at(urgency);
  }

  @ResolveField()
  openAlerts(
    @Scoped() scope: Scope,
    @Parent() pack: StoredPack,
    @Args('first') first: number | null,
  ): Promise<AlertView[]> {
    return alertsOf(scope, pack.id, 'unresolved', pageSize(first ?? 10));
  }

  @ResolveField()
  async sohForecast(
    @Scoped() scope: Scope,
    @Parent() pack: StoredPack,
    @Args('limit') limit: number | null,
  ): Promise<SohForecast | null> {
    const checked = parseInput(z.number().min(0).max(1), limit ?? 0.8, 'limit');
    const fade = (await findDetail(scope, 'outlook', pack.id))?.fade;
    return fade ? forecastSoh(fade, checked) : null;
  }

  @ResolveField()
  async sohAmongPeers(@Scoped() scope: Scope, @Parent() { packTypeId, soh }: StoredPack): Promise<object | null> {
    const peers = await scope.byId('peers', packTypeId, (ids) => scope.sql((tx) => sohByType(tx, ids)));
    return peers && soh !== null
      ? {
          count: peers.values.length,
          medianSoh: median(peers.values),
          rank: 1 + peers.values.filter((other) => other > soh).length,
        }
      : null;
  }

  @ResolveField()
  async healthReport(@Scoped() scope: Scope, @Parent() pack: StoredPack): Promise<object | null> {
    const [state, harmfulEvents] = await Promise.all([
      findDetail(scope, 'state', pack.id),
      alertsOf(scope, pack.id, 'harmful', MOST_HARMFUL_EVENTS),
    ]);
    return state && { ...state, packId: pack.id, asOf: state.time, harmfulEvents };
  }
}
