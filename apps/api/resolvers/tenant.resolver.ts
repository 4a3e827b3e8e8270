import { Args, Info, Mutation, Parent, Query, ResolveField, Resolver } from '@nestjs/graphql';
import type { GraphQLResolveInfo } from 'graphql';
import { z } from 'zod';
import { KeyStore } from '#auth/key-store.js';
import type { ApiKey } from '#database/generated/client.js';
import { Orm } from '#database/orm.js';
import { pageSize } from '#database/paging.js';
import { readAuditLog } from '#fleet/audit-log.js';
import { setRetention, type Tenant } from '#fleet/tenants.js';
import { pageRequest, parseArgument } from '../graphql/arguments.js';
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
  constructor(private readonly orm: Orm) {}

  @Query()
  keys(@Scoped() scope: Scope, @Args() { first }: Schema.QueryKeysArgs): Promise<ApiKey[]> {
    return this.keyStore(scope).list(scope.tenantId, pageSize(first));
  }

  @Query()
  auditLog(
    @Scoped() scope: Scope,
    @Args() args: Schema.QueryAuditLogArgs,
    @Info() info: GraphQLResolveInfo,
  ): Promise<Source<'AuditConnection'>> {
    return scope.needs('administer').sql((tx) => readAuditLog(tx, args, pageRequest(args, info)));
  }

  @Mutation()
  createKey(
    @Scoped() scope: Scope,
    @Args() { role, name, packId }: Schema.MutationCreateKeyArgs,
  ): Promise<Source<'NewKey'>> {
    return this.keyStore(scope).create(scope.tenantId, { role: roleNamed(role), name, packId });
  }

  @Mutation()
  revokeKey(@Scoped() scope: Scope, @Args() { id }: Schema.MutationRevokeKeyArgs): Promise<ApiKey> {
    return this.keyStore(scope).revoke(scope.tenantId, id);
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

  private keyStore(scope: Scope): KeyStore {
    return new KeyStore(this.orm, scope.needs('administer').caller.actor);
  }
}
