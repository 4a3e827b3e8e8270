import { InputError } from '#estimator/input/input-error.js';
import type { Row, Rows } from '../formats/table.js';
import { cleanName, columnsOf, type Header, type Listing } from '../header.js';
import type { ReadOptions } from '../options.js';
import { splitEntities } from './entities.js';
import { vehicleColumns } from './vehicles.js';

const MOST_SIGNALS = 5000;

/** Turns a list of readings, one a row, into a column for each name. A row still fills only one of them. */
export async function pivoted(
  header: Header,
  listing: Listing,
  rows: Rows,
  options: ReadOptions,
): Promise<{ header: Header; rows: Rows }> {
  const keyOf = (cells: string[]): string => `${cells[listing.name] ?? ''}\0${cells[listing.unit] ?? ''}`;
  const keys = new Set<string>();
  for await (const batch of rows()) {
    for (const { cells } of batch) if (cells[listing.value]) keys.add(keyOf(cells));
    if (keys.size > MOST_SIGNALS)
      throw new InputError(
        `"${header.cells[listing.name]}" has more than the limit of ${MOST_SIGNALS} different names.`,
      );
  }
  const listed = [...keys].map((key) => [key, ...key.split('\0').map(cleanName)]);
  const entities = /entity/i.test(header.cells[listing.name]) ? splitEntities(listed.map(([, name]) => name)) : null;
  const kept = [...header.columns.filter(({ guess }) => guess?.target === 'time'), ...vehicleColumns(header)];
  const names = [...kept.map(({ name }) => name), ...(entities ? ['vehicle'] : [])];
  const places = new Map(
    listed.map(([key, id, unit]) => {
      const { name, vehicle } = entities?.get(id) ?? { name: id, vehicle: '' };
      const title = unit ? `${name} (${unit})` : name;
      return [key, { index: names.includes(title) ? names.indexOf(title) : names.push(title) - 1, vehicle }];
    }),
  );
  const spread = (row: Row): Row[] => {
    const place = places.get(keyOf(row.cells));
    if (!place || row.problem) return row.problem ? [row] : [];
    const cells = kept.map(({ index }) => row.cells[index] ?? '');
    if (entities) cells.push(place.vehicle);
    cells[place.index] = row.cells[listing.value] ?? '';
    return [{ line: row.line, cells }];
  };
  return {
    header: { ...header, cells: names, columns: columnsOf(names, [], options, header.tool) },
    async *rows(onProgress) {
      for await (const batch of rows(onProgress)) yield batch.flatMap(spread);
    },
  };
}
