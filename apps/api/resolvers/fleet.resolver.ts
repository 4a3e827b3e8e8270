import { Args, Mutation, Parent, Query, ResolveField, Resolver } from '@nestjs/graphql';
import { parseInput } from '#estimator/input-error.js';
import type { Fleet } from '#database/generated/client.js';
import { summarisePacks, type FleetSummary } from '#fleet/packs.js';
import { pageSize } from '#database/paging.js';
import { namedThing } from '../graphql/arguments.js';
import { findFleet } from '../graphql/lookups.js';
import { Scope, Scoped } from '../graphql/scope.js';

const USUAL_LOW_SOC = 0.2;

@Resolver('Fleet')
export class FleetResolver {
  @Query()
  fleet(@Scoped() scope: Scope, @Args('id') id: string): Promise<Fleet | null> {
    return findFleet(scope, id);
  }

  @Query()
  fleets(@Scoped() scope: Scope, @Args() args: { archived: boolean | null; first: number | null }): Promise<Fleet[]> {
    return scope.models(({ fleet }, tenantId) =>
      fleet.findMany({
        where: { tenantId, archived: args.archived ?? false },
        orderBy: { id: 'asc' },
        take: pageSize(args.first),
      }),
    );
  }

  @Query()
  fleetSummary(
    @Scoped() scope: Scope,
    @Args() args: { fleetId?: string | null; lowSoc: number | null },
  ): Promise<FleetSummary> {
    return scope.sql((tx) => summarisePacks(tx, args.fleetId, args.lowSoc ?? USUAL_LOW_SOC));
  }

  @ResolveField()
  summary(
    @Scoped() scope: Scope,
    @Parent() fleet: Fleet,
    @Args('lowSoc') lowSoc: number | null,
  ): Promise<FleetSummary> {
    return this.fleetSummary(scope, { fleetId: fleet.id, lowSoc });
  }

  @Mutation()
  upsertFleet(@Scoped() scope: Scope, @Args('input') input: unknown): Promise<Fleet> {
    return scope.needs('edit').models(({ fleet }, tenantId) => {
      const fields = parseInput(namedThing, input, 'input');
      return fleet.upsert({
        where: { tenantId_id: { tenantId, id: fields.id } },
        create: { tenantId, ...fields },
        update: fields,
      });
    });
  }

  @Mutation()
  deleteFleet(@Scoped() scope: Scope, @Args('id') id: string): Promise<boolean> {
    return scope
      .needs('edit')
      .models(async ({ fleet }, tenantId) => (await fleet.deleteMany({ where: { tenantId, id } })).count > 0);
  }
}
