import type { Pack } from '../spec/pack.js';

/** Each kept field's data, by the field's name. */
export type SavedFields = Record<string, object | undefined>;

const dataOf = (field: object): object => ('state' in field ? (field.state as object) : field);

/** A base for a class whose `kept` fields, by their names, are its saved state. */
export abstract class Resumable {
  private readonly keptFields = new Set<unknown>();
  private readonly fieldsOfCells = new Set<unknown>();

  private readonly parts: Record<string, object> = {};

  constructor(readonly pack: Pack) {}

  /** Marks a phase's state, whose entries are saved by their names. */
  protected keptParts<State extends Record<string, object>>(state: State): State {
    Object.assign(this.parts, state);
    return state;
  }

  /** Marks plain data, or a stage whose `state` is plain data. Neither object may be swapped for another later. */
  protected kept<Field extends object>(field: Field): Field {
    this.keptFields.add(field);
    return field;
  }

  /** The same for what describes the very cells that are fitted, and starts again when they are replaced. */
  protected keptWithCells<Field extends object>(field: Field): Field {
    this.fieldsOfCells.add(field);
    return this.kept(field);
  }

  /** Takes the fields that go with the cells from `fresh`. */
  protected restart(fresh: Resumable): void {
    const saved = fresh.save();
    for (const [name, field] of Object.entries(this) as [string, object][])
      if (this.fieldsOfCells.has(field)) Object.assign(dataOf(field), saved[name]);
  }

  /** The live objects, not copies. */
  save(): Record<string, object> {
    const fields = Object.entries(this).filter(([, field]) => this.keptFields.has(field));
    return { ...this.parts, ...Object.fromEntries(fields.map(([name, field]) => [name, dataOf(field as object)])) };
  }

  /** What was not saved, a whole stage or one of its entries, stays as it starts. */
  protected restore(saved: SavedFields): void {
    for (const [name, data] of Object.entries(this.save())) Object.assign(data, saved[name]);
  }
}
