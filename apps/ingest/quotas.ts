import { Inject, Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { Caller } from '#auth/roles.js';
import { SERVICE_CONFIG, type ServiceConfig } from '#config/config.js';
import { Problem } from '#http/problem.js';
import { Database } from '#database/database.js';
import { admitPacks } from '#fleet/packs.js';
import { Allowance } from './allowance.js';

/** A tenant may send this many seconds' worth at once. */
const BURST_S = 10;

type RatedTenant = Pick<Caller, 'tenantId' | 'samplesPerSecond'>;

@Injectable()
export class Quotas {
  private readonly samples = new Allowance(BURST_S);
  private readonly admittedPacks = new LRUCache<string, true>({ max: 200_000, ttl: 60_000 });

  constructor(
    private readonly database: Database,
    @Inject(SERVICE_CONFIG) private readonly config: ServiceConfig,
  ) {}

  /** How long until the tenant may send again. */
  waitS(tenant: RatedTenant): number {
    return this.samples.waitS(tenant.tenantId, this.rateOf(tenant));
  }

  /** Before the body is read, so that a tenant over its rate costs next to nothing. */
  checkRate(tenant: RatedTenant): void {
    const waitS = this.waitS(tenant);
    if (waitS > 0)
      throw new Problem(
        429,
        `The tenant is over its limit of ${this.rateOf(tenant)} samples a second. Nothing was stored; send the request again.`,
        waitS,
      );
  }

  charge(tenant: RatedTenant, sampleCount: number): void {
    this.samples.spend(tenant.tenantId, this.rateOf(tenant), sampleCount);
  }

  /** Those for which the tenant's quota has no room. */
  async refusedPacks({ tenantId }: Caller, packIds: string[]): Promise<Set<string>> {
    const unknown = [...new Set(packIds)].filter((id) => !this.admittedPacks.has(tenantId + id));
    const refused = new Set(
      unknown.length > 0 ? await this.database.inTenant(tenantId, (tx) => admitPacks(tx, unknown)) : [],
    );
    for (const id of unknown) if (!refused.has(id)) this.admittedPacks.set(tenantId + id, true);
    return refused;
  }

  rateOf(tenant: RatedTenant): number {
    return tenant.samplesPerSecond ?? this.config.samplesPerSecond;
  }
}
