/** Whatever takes a statement: the pool, or a transaction. */
export interface Sql {
  query<Row = void>(text: string, values?: unknown[]): Promise<Row[]>;
}
