import type { Sql } from '#database/database.js';

/** The start of the UTC month that holds `timeMs`, or of the one `later` months on. */
export function monthStartMs(timeMs: number, later = 0): number {
  const date = new Date(timeMs);
  return Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + later);
}

/** No chunk spans two months, so none that holds a time starts longer before it than this. */
export const LONGEST_MONTH_MS = 31 * 86_400_000;

/** Drops a tenant's partitions that end by `beforeMs`. Needs the owner's rights. */
export async function dropMonths(sql: Sql, tenantId: string, beforeMs: number): Promise<void> {
  const months = await sql.query<{ tables: string }>(
    `DELETE FROM chunk_months
     WHERE tenant_id = $1 AND to_ms <= $2
     RETURNING format(
       '%I, %I',
       month_partition('raw_chunks', tenant_id, from_ms),
       month_partition('estimate_chunks', tenant_id, from_ms)
     ) AS tables`,
    [tenantId, beforeMs],
  );
  if (months.length > 0) await sql.query(`DROP TABLE ${months.map(({ tables }) => tables).join(', ')}`);
}
