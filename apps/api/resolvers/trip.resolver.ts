import { Args, Mutation, Parent, Query, ResolveField, Resolver } from '@nestjs/graphql';
import { z } from 'zod';
import { watchTrip } from '#alerts/shortfall.js';
import { tripSchema } from '#estimator/report/range-check.js';
import { Doorbell } from '#queue/doorbell.js';
import type { Trip, Vehicle } from '#database/generated/client.js';
import { pageSize } from '#database/paging.js';
import { NotFoundError } from '#database/errors.js';
import { identifier, parseArgument } from '../graphql/arguments.js';
import type { Resolves } from '../graphql/contract/resolves.js';
import type { Source } from '../graphql/contract/results.js';
import type * as Schema from '../graphql/generated/schema.js';
import { findVehicle, findVehicleOutlooks, mustFind } from '../graphql/lookups.js';
import { Scope, Scoped } from '../graphql/scope.js';
import { answerRange } from './range.resolver.js';

export const tripFields = tripSchema.extend({
  vehicleId: identifier,
  name: identifier.nullish(),
  departsAt: z.date().refine((date) => date.getTime() > Date.now(), 'must be in the future'),
});

@Resolver('Trip')
export class TripResolver implements Resolves<TripResolver, 'Trip'> {
  constructor(private readonly doorbell: Doorbell) {}

  @Query()
  trips(@Scoped() scope: Scope, @Args() args: Schema.QueryTripsArgs): Promise<Trip[]> {
    return scope.models(({ trip }, tenantId) =>
      trip.findMany({
        where: {
          tenantId,
          vehicleId: args.vehicleId ?? undefined,
          cancelled: false,
          departsAt: { gte: args.from ?? new Date() },
        },
        orderBy: { departsAt: 'asc' },
        take: pageSize(args.first),
      }),
    );
  }

  @Mutation()
  async planTrip(@Scoped() scope: Scope, @Args() { input }: Schema.MutationPlanTripArgs): Promise<Trip> {
    scope.needs('edit');
    const fields = parseArgument(tripFields, input, 'input');
    if (!(await findVehicle(scope, fields.vehicleId))) throw new NotFoundError('vehicle', fields.vehicleId);
    return this.watch(
      scope,
      await scope.models(({ trip }, tenantId) => trip.create({ data: { tenantId, ...fields } })),
    );
  }

  @Mutation()
  async cancelTrip(@Scoped() scope: Scope, @Args() { id }: Schema.MutationCancelTripArgs): Promise<Trip> {
    const cancelled = await scope
      .needs('edit')
      .models(({ trip }, tenantId) =>
        trip.updateManyAndReturn({ where: { tenantId, id }, data: { cancelled: true, dueAt: new Date() } }),
      );
    if (cancelled.length === 0) throw new NotFoundError('trip', id);
    return this.watch(scope, cancelled[0]);
  }

  @ResolveField()
  vehicle(@Parent() trip: Trip, @Scoped() scope: Scope): Promise<Vehicle> {
    return mustFind('vehicle', trip.vehicleId, findVehicle(scope, trip.vehicleId));
  }

  @ResolveField()
  async check(@Parent() trip: Trip, @Scoped() scope: Scope): Promise<Source<'RangeCheck'> | null> {
    return answerRange(await findVehicleOutlooks(scope, trip.vehicleId), trip).check;
  }

  @ResolveField()
  async unknownReason(@Parent() trip: Trip, @Scoped() scope: Scope): Promise<string | null> {
    return answerRange(await findVehicleOutlooks(scope, trip.vehicleId), trip).unknownReason;
  }

  /** At once, so that the queue agrees with the answer that the manager gets. */
  private async watch(scope: Scope, trip: Trip): Promise<Trip> {
    for (const id of await scope.sql((tx) => watchTrip(tx, trip.id)))
      this.doorbell.ringDelivery({ tenantId: scope.tenantId, id });
    return trip;
  }
}
