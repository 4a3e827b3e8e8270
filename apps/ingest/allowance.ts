/** A rate for each tenant. What is spent may overdraw it, so that even the largest piece gets through; the next then waits. */
export class Allowance {
  private readonly debts = new Map<string, { owed: number; atS: number }>();

  /** A tenant may spend `burstS` seconds' worth at once. */
  constructor(private readonly burstS: number) {}

  /** A debt is paid off at the rate that now holds, so a raised limit helps at once. A rate of 0 is no limit. */
  waitS(tenantId: string, rate: number): number {
    return rate > 0 ? Math.max(0, this.owed(tenantId, rate) / rate - this.burstS) : 0;
  }

  spend(tenantId: string, rate: number, count: number): void {
    if (rate > 0) this.debts.set(tenantId, { owed: this.owed(tenantId, rate) + count, atS: performance.now() / 1000 });
  }

  private owed(tenantId: string, rate: number): number {
    const debt = this.debts.get(tenantId);
    return debt ? Math.max(0, debt.owed - rate * (performance.now() / 1000 - debt.atS)) : 0;
  }
}
