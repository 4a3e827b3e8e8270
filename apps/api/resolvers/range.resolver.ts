import { Args, Info, Parent, Query, ResolveField, Resolver } from '@nestjs/graphql';
import type { GraphQLResolveInfo } from 'graphql';
import { parseInput } from '#estimator/input-error.js';
import { tripSchema, type Trip } from '#estimator/range/range-check.js';
import { checkVehicle } from '#estimator/range/vehicle-check.js';
import { DAY_MS } from '#estimator/units.js';
import type { PackOutlook } from '#fleet/trips.js';
import { listVehicles } from '#fleet/vehicles.js';
import { NotFoundError } from '#database/errors.js';
import { pageRequest, type PageArguments } from '../graphql/arguments.js';
import { findDetail, findFleet, findVehicleOutlooks } from '../graphql/lookups.js';
import { Scope, Scoped } from '../graphql/scope.js';

const STALE_AFTER_MS = DAY_MS;
const ANY_TRIP = { distanceKm: 1 };

export interface RangeAnswer {
  check: object | null;
  unknownReason: string | null;
}

export function answerRange(packs: Pick<PackOutlook, 'id' | 'outlook'>[], trip: Trip): RangeAnswer {
  const { check, unknownReason } = checkVehicle(packs, parseInput(tripSchema, trip));
  const ageMs = Math.max(0, Date.now() - (check?.asOfMs ?? 0));
  return {
    check: check && { ...check, asOf: check.asOfMs, ageS: ageMs / 1000, stale: ageMs > STALE_AFTER_MS },
    unknownReason,
  };
}

@Resolver('Pack')
export class PackRangeResolver {
  @ResolveField()
  async rangeCheck(
    @Scoped() scope: Scope,
    @Parent() { id }: { id: string },
    @Args() trip: Trip,
  ): Promise<object | null> {
    return answerRange([{ id, outlook: await findDetail(scope, 'outlook', id) }], trip).check;
  }

  @ResolveField()
  async rangeUnknownReason(@Scoped() scope: Scope, @Parent() { id }: { id: string }): Promise<string | null> {
    return answerRange([{ id, outlook: await findDetail(scope, 'outlook', id) }], ANY_TRIP).unknownReason;
  }
}

@Resolver('Vehicle')
export class VehicleRangeResolver {
  @ResolveField()
  async rangeCheck(
    @Scoped() scope: Scope,
    @Parent() { id }: { id: string },
    @Args() trip: Trip,
  ): Promise<object | null> {
    return answerRange(await findVehicleOutlooks(scope, id), trip).check;
  }

  @ResolveField()
  async rangeUnknownReason(@Scoped() scope: Scope, @Parent() { id }: { id: string }): Promise<string | null> {
    return answerRange(await findVehicleOutlooks(scope, id), ANY_TRIP).unknownReason;
  }

  @Query()
  async fleetRangeCheck(
    @Scoped() scope: Scope,
    @Args() args: Trip & PageArguments & { fleetId?: string | null },
    @Info() info: GraphQLResolveInfo,
  ): Promise<object> {
    if (args.fleetId && !(await findFleet(scope, args.fleetId))) throw new NotFoundError('fleet', args.fleetId);
    const page = await scope.sql((tx) => listVehicles(tx, { fleetId: args.fleetId }, pageRequest(args, info)));
    return {
      ...page,
      nodes: await Promise.all(
        page.nodes.map(async (vehicle) => ({
          vehicle,
          ...answerRange(await findVehicleOutlooks(scope, vehicle.id), args),
        })),
      ),
    };
  }
}
