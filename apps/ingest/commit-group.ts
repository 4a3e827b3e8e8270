import { Injectable } from '@nestjs/common';
import { Database } from '#database/database.js';
import { storeEntries, type InboxEntry } from '#history/inbox.js';

/** While one commit waits for the disk, the next is already on its way. */
const COMMITS_IN_FLIGHT = 2;

interface Waiting {
  entries: InboxEntry[];
  resolve(): void;
  reject(error: unknown): void;
}

/** Requests that arrive during a commit share the next one. */
@Injectable()
export class CommitGroup {
  private waiting: Waiting[] = [];
  private inFlight = 0;

  constructor(private readonly database: Database) {}

  /** Resolves once the entries are on disk. */
  store(entries: InboxEntry[]): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.waiting.push({ entries, resolve, reject }) === 1) setImmediate(() => this.flush());
    });
  }

  private flush(): void {
    if (this.waiting.length === 0 || this.inFlight >= COMMITS_IN_FLIGHT) return;
    const group = this.waiting;
    this.waiting = [];
    this.inFlight++;
    void storeEntries(
      this.database,
      group.flatMap(({ entries }) => entries),
    )
      .then(
        () => group.forEach((request) => request.resolve()),
        (error: unknown) => group.forEach((request) => request.reject(error)),
      )
      .finally(() => {
        this.inFlight--;
        this.flush();
      });
  }
}
