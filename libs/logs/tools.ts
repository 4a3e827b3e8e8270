import { readdirSync, readFileSync } from 'node:fs';
import { z } from 'zod';
import { parseInput } from '#estimator/input/input-error.js';
import { readOptionsSchema } from './options.js';

/** What is known of one program's logs. Each file in `tools/` is one. */
const toolSchema = z.strictObject({
  name: z.string(),
  /** Columns that its header always has. */
  recognisedBy: z.array(z.string()).min(2),
  /** As in a mapping. `#` stands for a number, and `*` for any text. The first that fits counts. */
  columns: z.record(z.string(), z.string()).default({}),
  /** Only where the data does not show it. */
  currentSign: readOptionsSchema.shape.currentSign,
  /** A reading is written only when it changes. */
  holdsValues: z.boolean().default(false),
  /** Cells that are being balanced are written as negative. */
  negatesCells: z.boolean().default(false),
  /** Its times have no date, which is in the file's name. */
  datesByFileName: z.boolean().default(false),
});
export type Tool = z.output<typeof toolSchema>;

const FOLDER = new URL('./tools/', import.meta.url);

export const TOOLS: Tool[] = readdirSync(FOLDER)
  .filter((file) => file.endsWith('.json'))
  .sort()
  .map((file) => parseInput(toolSchema, JSON.parse(readFileSync(new URL(file, FOLDER), 'utf8')), file));

export function toolOf(names: string[]): Tool | undefined {
  const present = new Set(names.map((name) => name.toLowerCase()));
  return TOOLS.find(({ recognisedBy }) => recognisedBy.every((name) => present.has(name.toLowerCase())));
}

/** What the tool says of a column. `guess`, or nothing, leaves it to its name. */
export function statementOf(tool: Tool, name: string): string | undefined {
  for (const [pattern, statement] of Object.entries(tool.columns)) {
    const source = pattern
      .replace(/[^\w\s#*]/g, '\\$&')
      .replace('#', '(\\d+)')
      .replaceAll('*', '.*');
    const match = new RegExp(`^${source}$`, 'i').exec(name);
    if (match) return statement === 'guess' ? undefined : statement.replace('#', match[1]);
  }
  return undefined;
}
