/** A rate for each tenant. What is spent may overdraw it, so that even the largest piece gets through; the next then waits. */
export class Allowance {
  /** Per tenant, the time up to which its rate has been used. */
  private readonly usedUntilS = new Map<string, number>();

  /** A tenant may spend `burstS` seconds' worth at once. */
  constructor(private readonly burstS: number) {}

  waitS(tenantId: string): number {
    return Math.max(0, (this.usedUntilS.get(tenantId) ?? 0) - performance.now() / 1000 - this.burstS);
  }

  spend(tenantId: string, worthS: number): void {
    this.usedUntilS.set(tenantId, Math.max(this.usedUntilS.get(tenantId) ?? 0, performance.now() / 1000) + worthS);
  }
}
