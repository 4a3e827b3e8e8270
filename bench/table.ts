/** Prints a Markdown table under a heading, ready for the docs. */
export function printTable(title: string, header: string[], rows: (string | number)[][]): void {
  console.log(`\n## ${title}\n`);
  for (const row of [header, header.map(() => '---'), ...rows]) console.log(`| ${row.join(' | ')} |`);
}

export const points = (share: number): string => (Number.isFinite(share) ? (100 * share).toFixed(2) : '–');
