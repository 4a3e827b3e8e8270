import { Args, Mutation, Parent, Query, ResolveField, Resolver } from '@nestjs/graphql';
import { parseInput } from '#estimator/input-error.js';
import { limitsSchema } from '#estimator/limits.js';
import { Doorbell } from '#queue/doorbell.js';
import type { Tx } from '#database/database.js';
import { deletePack, type StoredPack } from '#fleet/packs.js';
import { pageSize } from '#database/paging.js';
import {
  deletePackType,
  listPackTypes,
  packTypesById,
  savePack,
  savePackType,
  saveTenantLimits,
  withoutNulls,
  type PackType,
  type SpecEdit,
} from '#fleet/specs.js';
import { ownTenant, type Tenant } from '#fleet/tenants.js';
import { identifier, namedThing } from '../graphql/arguments.js';
import { findPack } from '../graphql/lookups.js';
import { Scope, Scoped } from '../graphql/scope.js';

const packFields = namedThing.extend({ vehicleId: identifier.nullish(), packTypeId: identifier.nullish() });

const specFieldsOf = (input: SpecEdit): SpecEdit =>
  Object.fromEntries(Object.entries(input).filter(([field]) => !(field in packFields.shape)));

/** Whatever changes the spec of packs. */
@Resolver('PackType')
export class SpecResolver {
  constructor(private readonly doorbell: Doorbell) {}

  @Mutation()
  async upsertPack(@Scoped() scope: Scope, @Args('input') input: SpecEdit): Promise<StoredPack | null> {
    scope.needs('edit');
    const fields = parseInput(packFields, input, 'input');
    await this.respecify(scope, (tx) => savePack(tx, fields, specFieldsOf(input)));
    return findPack(scope, fields.id);
  }

  @Mutation()
  deletePack(@Scoped() scope: Scope, @Args('id') id: string): Promise<boolean> {
    return scope.needs('edit').sql((tx) => deletePack(tx, id));
  }

  @Mutation()
  async upsertPackType(@Scoped() scope: Scope, @Args('input') input: SpecEdit): Promise<PackType | null> {
    scope.needs('edit');
    const fields = parseInput(namedThing, input, 'input');
    await this.respecify(scope, (tx) => savePackType(tx, fields, specFieldsOf(input)));
    return this.packType(scope, fields.id);
  }

  @Mutation()
  deletePackType(@Scoped() scope: Scope, @Args('id') id: string): Promise<boolean> {
    return scope.needs('edit').sql((tx) => deletePackType(tx, id));
  }

  @Mutation()
  async setTenantLimits(@Scoped() scope: Scope, @Args('limits') limits: object): Promise<Tenant> {
    await this.respecify(scope.needs('edit'), (tx) =>
      saveTenantLimits(tx, parseInput(limitsSchema, withoutNulls(limits), 'limits')),
    );
    return scope.sql(ownTenant);
  }

  @Query()
  packType(@Scoped() scope: Scope, @Args('id') id: string): Promise<PackType | null> {
    return scope.byId('pack type', id, (ids) => scope.sql((tx) => packTypesById(tx, ids)));
  }

  @Query()
  packTypes(
    @Scoped() scope: Scope,
    @Args() args: { archived: boolean | null; first: number | null },
  ): Promise<PackType[]> {
    return scope.sql((tx) => listPackTypes(tx, args.archived ?? false, pageSize(args.first)));
  }

  @ResolveField()
  spec(@Parent() { spec }: PackType): object {
    return { ...spec, hasCellModel: spec.cellModel !== undefined };
  }

  private async respecify(scope: Scope, edit: (tx: Tx) => Promise<string[]>): Promise<void> {
    for (const packId of await scope.sql(edit)) this.doorbell.ringPack(scope.tenantId, packId, true);
  }
}
