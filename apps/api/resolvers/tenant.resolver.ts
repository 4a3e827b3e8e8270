import { Args, Mutation, Parent, Query, ResolveField, Resolver } from '@nestjs/graphql';
import { z } from 'zod';
import { KeyStore } from '#auth/key-store.js';
import type { Role } from '#auth/roles.js';
import { parseInput } from '#estimator/input-error.js';
import type { ApiKey } from '#database/generated/client.js';
import { pageSize } from '#database/paging.js';
import { ownTenant, setRetention, type Tenant } from '#fleet/tenants.js';
import { Scope, Scoped } from '../graphql/scope.js';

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
export class TenantResolver {
  constructor(private readonly keyStore: KeyStore) {}

  @Query()
  async viewer(@Scoped() scope: Scope): Promise<object> {
    return { role: scope.caller.role.toUpperCase(), keyName: scope.caller.keyName, tenant: await scope.sql(ownTenant) };
  }

  @Query()
  keys(@Scoped() scope: Scope, @Args('first') first: number | null): Promise<ApiKey[]> {
    return this.keyStore.list(scope.needs('administer').tenantId, pageSize(first));
  }

  @Mutation()
  createKey(
    @Scoped() scope: Scope,
    @Args() args: { role: string; name?: string | null; packId?: string | null },
  ): Promise<object> {
    return this.keyStore.create(scope.needs('administer').tenantId, { ...args, role: args.role.toLowerCase() as Role });
  }

  @Mutation()
  revokeKey(@Scoped() scope: Scope, @Args('id') id: string): Promise<ApiKey> {
    return this.keyStore.revoke(scope.needs('administer').tenantId, id);
  }

  @Mutation()
  setRetention(@Scoped() scope: Scope, @Args() args: unknown): Promise<Tenant> {
    return scope.needs('administer').sql(async (tx) => {
      const { rawDays, historyDays } = parseInput(retention, args);
      await setRetention(tx, rawDays, historyDays);
      return ownTenant(tx);
    });
  }

  @ResolveField()
  role(@Parent() key: ApiKey): string {
    return key.role.toUpperCase();
  }
}
