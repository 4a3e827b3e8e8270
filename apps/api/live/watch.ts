import { Problem } from '#http/problem.js';

/** A subscriber that falls further behind is ended, and costs no more memory. */
const MOST_PENDING = 10_000;
const DONE = { done: true, value: undefined } as const;

/** One subscription's changes. Not a generator: one that is waiting cannot be ended, and would stay for good. */
export class Watch<Item> implements AsyncIterableIterator<Item> {
  /** An id that changes again while it waits is yielded once. */
  private readonly pending = new Set<string>();
  private wake = (): void => undefined;
  private end?: Problem | 'returned';

  constructor(
    private readonly load: (id: string) => Promise<Item | null>,
    private readonly forget: () => void,
  ) {}

  tell(id: string): void {
    if (this.pending.add(id).size > MOST_PENDING)
      this.interrupt(`The subscriber fell over ${MOST_PENDING} changes behind`);
    this.wake();
  }

  interrupt(cause: string): void {
    this.finish(new Problem(503, `${cause}, so changes may have been missed. Subscribe again, and then query.`));
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async next(): Promise<IteratorResult<Item>> {
    while (!this.end) {
      const [id] = this.pending;
      if (!this.pending.delete(id)) await new Promise<void>((resolve) => (this.wake = resolve));
      else {
        const value = await this.load(id).catch((error: unknown) => {
          this.forget();
          throw error;
        });
        if (value) return { value };
      }
    }
    if (this.end === 'returned') return DONE;
    throw this.end;
  }

  return(): Promise<IteratorResult<Item>> {
    this.finish('returned');
    return Promise.resolve(DONE);
  }

  private finish(end: Problem | 'returned'): void {
    this.end ??= end;
    this.forget();
    this.wake();
  }
}
