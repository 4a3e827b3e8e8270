import { Args, Info, Parent, Query, ResolveField, Resolver } from '@nestjs/graphql';
import type { GraphQLResolveInfo } from 'graphql';
import { tripSchema, type Trip } from '#estimator/report/range-check.js';
import { checkVehicle } from '#estimator/report/vehicle-check.js';
import { DAY_MS } from '#estimator/math/units.js';
import type { Vehicle } from '#database/generated/client.js';
import type { StoredPack } from '#fleet/packs.js';
import type { PackOutlook } from '#fleet/trips.js';
import { listVehicles } from '#fleet/vehicles.js';
import { NotFoundError } from '#database/errors.js';
import { pageRequest, parseArgument, type Named } from '../graphql/arguments.js';
import type { Resolves } from '../graphql/contract/resolves.js';
import type { Source } from '../graphql/contract/results.js';
import type * as Schema from '../graphql/generated/schema.js';
import { findDetail, findFleet, findVehicleOutlooks } from '../graphql/lookups.js';
import { Scope, Scoped } from '../graphql/scope.js';

const STALE_AFTER_MS = DAY_MS;
const ANY_TRIP = { distanceKm: 1, reserveSoc: null, temperatureC: null, meanSpeedKph: null, consumptionKwhPerKm: null };

interface RangeAnswer {
  check: Source<'RangeCheck'> | null;
  unknownReason: string | null;
}

export function answerRange(packs: Pick<PackOutlook, 'id' | 'outlook'>[], trip: Named<Trip>): RangeAnswer {
  const { check, unknownReason } = checkVehicle(packs, parseArgument(tripSchema, trip));
  const ageMs = Math.max(0, Date.now() - (check?.asOfMs ?? 0));
  return {
    check: check && { ...check, asOf: check.asOfMs, ageS: ageMs / 1000, stale: ageMs > STALE_AFTER_MS },
    unknownReason,
  };
}

@Resolver('Pack')
export class PackRangeResolver implements Resolves<PackRangeResolver, 'Pack'> {
  @ResolveField()
  async rangeCheck(
    @Parent() { id }: StoredPack,
    @Scoped() scope: Scope,
    @Args() trip: Schema.PackRangeCheckArgs,
  ): Promise<Source<'RangeCheck'> | null> {
    return answerRange([{ id, outlook: await findDetail(scope, 'outlook', id) }], trip).check;
  }

  @ResolveField()
  async rangeUnknownReason(@Parent() { id }: StoredPack, @Scoped() scope: Scope): Promise<string | null> {
    return answerRange([{ id, outlook: await findDetail(scope, 'outlook', id) }], ANY_TRIP).unknownReason;
  }
}

@Resolver('Vehicle')
export class VehicleRangeResolver implements Resolves<VehicleRangeResolver, 'Vehicle'> {
  @ResolveField()
  async rangeCheck(
    @Parent() { id }: Vehicle,
    @Scoped() scope: Scope,
    @Args() trip: Schema.VehicleRangeCheckArgs,
  ): Promise<Source<'RangeCheck'> | null> {
    return answerRange(await findVehicleOutlooks(scope, id), trip).check;
  }

  @ResolveField()
  async rangeUnknownReason(@Parent() { id }: Vehicle, @Scoped() scope: Scope): Promise<string | null> {
    return answerRange(await findVehicleOutlooks(scope, id), ANY_TRIP).unknownReason;
  }

  @Query()
  async fleetRangeCheck(
    @Scoped() scope: Scope,
    @Args() args: Schema.QueryFleetRangeCheckArgs,
    @Info() info: GraphQLResolveInfo,
  ): Promise<Source<'VehicleRangeConnection'>> {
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
