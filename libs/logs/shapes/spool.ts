import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { appendFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Row } from '../formats/table.js';

/** Rows kept in a scratch file. Most cells may be missing, so those that are there go by their numbers. */
export class Spool<Item extends Row = Row> {
  private readonly path: string;
  private count = 0;

  constructor(scratchDir: string) {
    this.path = join(scratchDir, randomUUID());
  }

  async add(rows: Item[]): Promise<void> {
    this.count += rows.length;
    const lines = rows.map((row) => `${JSON.stringify({ ...row, cells: Object.assign({}, row.cells) })}\n`);
    await appendFile(this.path, lines.join(''));
  }

  async *rows(onProgress?: (share: number) => void): AsyncGenerator<Item[], void> {
    if (this.count === 0) return;
    let [rest, doneCount] = ['', 0];
    for await (const piece of createReadStream(this.path, 'utf8') as AsyncIterable<string>) {
      const lines = (rest + piece).split('\n');
      rest = lines.pop() ?? '';
      onProgress?.((doneCount += lines.length) / this.count);
      if (lines.length > 0)
        yield lines.map((line) => {
          const row = JSON.parse(line) as Item;
          return { ...row, cells: Object.assign([], row.cells) };
        });
    }
  }
}
