import { Args, Mutation, Parent, Query, ResolveField, Resolver } from '@nestjs/graphql';
import { z } from 'zod';
import { KeyStore } from '#auth/key-store.js';
import type { ApiKey } from '#database/generated/client.js';
import { pageSize } from '#database/paging.js';
import { ownTenant, setRetention, type Tenant } from '#fleet/tenants.js';
import { parseArgument } from '../graphql/arguments.js';
import type { Resolves } from '../graphql/contract/resolves.js';
import type { Source } from '../graphql/contract/results.js';
import type * as Schema from '../graphql/generated/schema.js';
import { Scope, Scoped } from '../graphql/scope.js';
import { roleName, roleNamed } from '../graphql/views.js';

const days = z
  .int()
  .min(1)
  .max(36_500)
  .nullish()
  .transform((value) => value ?? null);
const retention = z
  .object({ rawDays: days, historyDays: days })
  .refine(({ rawDays, historyDays }) => (historyDays ?? Infinity) >= (rawDays ?? Infinity), {
    path: ['historyDays'],
    error: 'must be at least rawDays: history outlasts raw data',
  });

@Resolver('ApiKey')
export class TenantResolver implements Resolves<TenantResolver, 'ApiKey'> {
  constructor(private readonly keyStore: KeyStore) {}

  @Query()
  async viewer(@Scoped() scope: Scope): Promise<Source<'Viewer'>> {
    return { role: roleName(scope.caller.role), keyName: scope.caller.keyName, tenant: await scope.models(ownTenant) };
  }

  @Query()
  keys(@Scoped() scope: Scope, @Args() { first }: Schema.QueryKeysArgs): Promise<ApiKey[]> {
    return this.keyStore.list(scope.needs('administer').tenantId, pageSize(first));
  }

  @Mutation()
  createKey(
    @Scoped() scope: Scope,
    @Args() { role, name, packId }: Schema.MutationCreateKeyArgs,
  ): Promise<Source<'NewKey'>> {
    return this.keyStore.create(scope.needs('administer').tenantId, { role: roleNamed(role), name, packId });
  }

  @Mutation()
  revokeKey(@Scoped() scope: Scope, @Args() { id }: Schema.MutationRevokeKeyArgs): Promise<ApiKey> {
    return this.keyStore.revoke(scope.needs('administer').tenantId, id);
  }

  @Mutation()
  setRetention(@Scoped() scope: Scope, @Args() args: Schema.MutationSetRetentionArgs): Promise<Tenant> {
    scope.needs('administer');
    const { rawDays, historyDays } = parseArgument(retention, { rawDays: args.rawDays, historyDays: args.historyDays });
    return scope.models((models, tenantId) =>
      setRetention(models, tenantId, { rawRetentionDays: rawDays, historyRetentionDays: historyDays }),
    );
  }

  @ResolveField()
  role(@Parent() key: ApiKey): Schema.Role {
    return roleName(key.role);
  }
}
