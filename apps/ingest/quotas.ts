import { Inject, Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { Caller } from '#auth/roles.js';
import { SERVICE_CONFIG, type ServiceConfig } from '#config/config.js';
import { Problem } from '#http/problem.js';
import { Database } from '#database/database.js';
import { admitPack } from '#fleet/packs.js';

/** A tenant may send this many seconds' worth at once. */
const BURST_S = 10;

@Injectable()
export class Quotas {
  /** Per tenant, the time up to which its rate has been used. */
  private readonly usedUntilS = new Map<string, number>();
  private readonly admittedPacks = new LRUCache<string, true>({ max: 200_000, ttl: 60_000 });

  constructor(
    private readonly database: Database,
    @Inject(SERVICE_CONFIG) private readonly config: ServiceConfig,
  ) {}

  /** Before the body is read, so that a tenant over its rate costs next to nothing. */
  checkRate(caller: Caller): void {
    const rate = this.rateOf(caller);
    const waitS = (this.usedUntilS.get(caller.tenantId) ?? 0) - performance.now() / 1000 - BURST_S;
    if (rate > 0 && waitS > 0)
      throw new Problem(
        429,
        `The tenant is over its limit of ${rate} samples a second. Nothing was stored; send the request again.`,
        waitS,
      );
  }

  /** A batch may overdraw the allowance, so that even the largest gets through; the next ones then wait. */
  charge(caller: Caller, sampleCount: number): void {
    this.checkRate(caller);
    const rate = this.rateOf(caller);
    if (rate > 0)
      this.usedUntilS.set(
        caller.tenantId,
        Math.max(this.usedUntilS.get(caller.tenantId) ?? 0, performance.now() / 1000) + sampleCount / rate,
      );
  }

  async checkPack({ tenantId, maxPacks }: Caller, packId: string): Promise<void> {
    if (maxPacks === null || this.admittedPacks.has(tenantId + packId)) return;
    if (!(await this.database.inTenant(tenantId, (tx) => admitPack(tx, packId))))
      throw new Problem(403, `packId: the tenant has reached its quota of ${maxPacks} packs.`);
    this.admittedPacks.set(tenantId + packId, true);
  }

  private rateOf(caller: Caller): number {
    return caller.samplesPerSecond ?? this.config.samplesPerSecond;
  }
}
