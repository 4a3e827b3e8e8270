import { isDeepStrictEqual } from 'node:util';
import { InputError } from '#estimator/input/input-error.js';
import type { LimitOverrides } from '#estimator/model/limits.js';
import { limitsOf } from '#estimator/spec/pack.js';
import { parseSpec, type PackSpec } from '#estimator/spec/spec.js';
import { layered } from '#estimator/spec/size.js';
import { withUsualSpellings } from '#estimator/spec/spellings.js';
import { DAY_MS } from '#estimator/math/units.js';
import { selectList, type Tx } from '#database/database.js';
import { NotFoundError, RefusedError } from '#database/errors.js';
import type { Prisma } from '#database/generated/client.js';
import type { Models } from '#database/orm.js';
import { admitPack } from './packs.js';
import { Conditions } from '#database/paging.js';
import { recheckTrips } from './trips.js';

/** A spec's fields as an edit gives them: a missing one stays, and null removes it. */
export type SpecEdit = Record<string, unknown>;
type PartialSpec = Partial<PackSpec>;

export interface PackType {
  id: string;
  name: string | null;
  archived: boolean;
  /** As it was given. The version in use stands over its cell model. */
  spec: PackSpec;
  modelVersion: number | null;
  autoApply: boolean;
}

/** What a learned model is relative to. */
export type Basis = Pick<PackSpec, 'chemistry' | 'capacityAh' | 'cellsInSeries'>;

export const basisOf = ({ chemistry, capacityAh, cellsInSeries }: Basis): Basis => ({
  chemistry,
  capacityAh,
  cellsInSeries,
});
export const haveOneBasis = (one: Basis, other: Basis): boolean => isDeepStrictEqual(basisOf(one), basisOf(other));

export const withoutNulls = (value: object): Record<string, unknown> =>
  Object.fromEntries(Object.entries(value).filter(([, entry]) => entry !== null && entry !== undefined));

function edited(spec: PartialSpec, typed: SpecEdit): PartialSpec {
  const edit = withUsualSpellings(typed) as SpecEdit;
  // A model that was fitted to one chemistry is wrong for another.
  const dropsModel = edit.chemistry !== undefined && edit.chemistry !== spec.chemistry;
  const merged = withoutNulls(layered(spec, { ...(dropsModel && { cellModel: null }), ...edit }));
  for (const field of ['limits', 'currentCalibration']) if (merged[field]) merged[field] = withoutNulls(merged[field]);
  return merged;
}

/** A pack's own fields over its type's, and limits over the tenant's. Null while there is nothing to go on. */
function effectiveSpec(own: PartialSpec, type: PackSpec | null, tenantLimits: LimitOverrides): PackSpec | null {
  if (!type && Object.keys(own).length === 0) return null;
  const limits = { ...tenantLimits, ...type?.limits, ...own.limits };
  const inherited =
    type && own.chemistry && own.chemistry !== type.chemistry ? { ...type, cellModel: undefined } : type;
  const spec = parseSpec(
    withoutNulls({ ...layered(inherited ?? {}, own), limits: Object.keys(limits).length > 0 ? limits : null }),
  );
  limitsOf(spec);
  return spec;
}

/** Works out the spec of the matching packs anew. Returns those whose spec changed, which now need a replay. */
export async function refreshSpecs(tx: Tx, where: Conditions): Promise<string[]> {
  const [{ limits }] = await tx.query<{ limits: LimitOverrides }>('SELECT limits FROM tenants WHERE id = $1');
  const packs = await tx.query<{ id: string; own: PartialSpec; typeId: string | null; spec: PackSpec | null }>(
    `SELECT id, own_spec AS own, pack_type_id AS "typeId", spec
     FROM packs
     WHERE ${where.sql}
     ORDER BY id FOR NO KEY UPDATE`,
    where.values,
  );
  const typeIds = [...new Set(packs.flatMap(({ typeId }) => typeId ?? []))];
  const types = new Map((await typeSpecsInUse(tx, typeIds)).map(({ id, spec }) => [id, spec]));
  const changed = packs.flatMap(({ id, own, typeId, spec: before }) => {
    try {
      const spec = effectiveSpec(own, types.get(typeId ?? '') ?? null, limits);
      if (!spec && before)
        throw new RefusedError('it would be left without a spec: give chemistry, capacityAh and cellsInSeries');
      return isDeepStrictEqual(spec, before) ? [] : [{ id, spec }];
    } catch (error) {
      throw error instanceof InputError || error instanceof RefusedError
        ? new RefusedError(`Pack ${JSON.stringify(id)}: ${error.message}`)
        : error;
    }
  });
  await tx.query(
    `UPDATE packs SET spec = given.spec, spec_revision = spec_revision + 1, retry_at = NULL
     FROM jsonb_to_recordset($2) AS given (id text, spec jsonb) WHERE tenant_id = $1 AND packs.id = given.id`,
    [JSON.stringify(changed)],
  );
  return changed.map(({ id }) => id);
}

/** Edits of specs take turns within a tenant, since a pack's spec draws on three rows. */
export const lockSpecs = (tx: Tx): Promise<unknown> => tx.query('SELECT pg_advisory_xact_lock(5, hashtext($1))');

export interface PackEdit {
  id: string;
  name?: string | null;
  vehicleId?: string | null;
  packTypeId?: string | null;
  archived?: boolean | null;
}

export async function savePack(tx: Tx, edit: PackEdit, specEdit: SpecEdit): Promise<string[]> {
  await lockSpecs(tx);
  if (edit.packTypeId && (await packTypesById(tx, [edit.packTypeId])).length === 0)
    throw new NotFoundError('pack type', edit.packTypeId);
  if (
    edit.vehicleId &&
    (await tx.query('SELECT FROM vehicles WHERE tenant_id = $1 AND id = $2', [edit.vehicleId])).length === 0
  )
    throw new NotFoundError('vehicle', edit.vehicleId);
  if (!(await admitPack(tx, edit.id))) throw new RefusedError("The tenant's quota of packs is used up.");
  const [before] = await tx.query<Required<PackEdit> & { own: PartialSpec }>(
    `SELECT name, vehicle_id AS "vehicleId", pack_type_id AS "packTypeId", archived, own_spec AS own
     FROM packs
     WHERE tenant_id = $1 AND id = $2`,
    [edit.id],
  );
  const { name, vehicleId, packTypeId, archived } = { ...before, ...edit };
  await tx.query(
    `UPDATE packs
     SET name = $3, vehicle_id = $4, pack_type_id = $5, archived = $6, own_spec = $7
     WHERE tenant_id = $1 AND id = $2`,
    [edit.id, name, vehicleId, packTypeId, archived ?? false, JSON.stringify(edited(before.own, specEdit))],
  );
  await recheckTrips(tx, [before.vehicleId, vehicleId]);
  return refreshSpecs(tx, new Conditions().add('id = ?', edit.id));
}

export async function recordReplacement(tx: Tx, id: string, at: Date): Promise<string[]> {
  if (at.getTime() > Date.now() + DAY_MS) throw new RefusedError('at: must not lie in the future.');
  await lockSpecs(tx);
  const packs = await tx.query<{ own: PartialSpec }>(
    'SELECT own_spec AS own FROM packs WHERE tenant_id = $1 AND id = $2',
    [id],
  );
  if (packs.length === 0) throw new NotFoundError('pack', id);
  return savePack(tx, { id }, { replacedAt: [...(packs[0].own.replacedAt ?? []), at] });
}

/** In SQL, since it must share the transaction that edits specs. */
export const packTypesById = (tx: Tx, ids: readonly string[]): Promise<PackType[]> =>
  tx.query(
    `SELECT ${selectList(['id', 'name', 'archived', 'spec', 'modelVersion', 'autoApply'])}
     FROM pack_types
     WHERE tenant_id = $1 AND id = ANY ($2)`,
    [ids],
  );

/** With the learned model that is in use. */
export const typeSpecsInUse = (tx: Tx, ids: readonly string[]): Promise<{ id: string; spec: PackSpec }[]> =>
  tx.query(
    `SELECT id, coalesce(jsonb_set(spec, '{cellModel}', cell_model), spec) AS spec
     FROM pack_types
     LEFT JOIN type_models AS model ON (model.tenant_id, pack_type_id, version) = ($1, id, model_version)
     WHERE pack_types.tenant_id = $1 AND id = ANY ($2)`,
    [ids],
  );

export async function findPackTypes(
  models: Models,
  where: Prisma.PackTypeWhereInput,
  take?: number,
): Promise<PackType[]> {
  const rows = await models.packType.findMany({ where, orderBy: { id: 'asc' }, take });
  return rows.map((row) => ({ ...row, spec: row.spec as PackSpec }));
}

export async function savePackType(
  tx: Tx,
  edit: Pick<PackEdit, 'id' | 'name' | 'archived'> & { autoApply?: boolean | null },
  specEdit: SpecEdit,
): Promise<string[]> {
  await lockSpecs(tx);
  const before = (await packTypesById(tx, [edit.id])).at(0);
  const spec = parseSpec(edited(before?.spec ?? {}, specEdit));
  limitsOf(spec);
  const { name = null, archived, autoApply } = { ...before, ...edit };
  const keepsVersion = before && specEdit.cellModel === undefined && haveOneBasis(before.spec, spec);
  await tx.query(
    `INSERT INTO pack_types
     VALUES ($1, $2, $3, $4, $5, $6, $7)
     ON CONFLICT (tenant_id, id)
     DO UPDATE SET name = $3, spec = $4, archived = $5, model_version = $6, auto_apply = $7`,
    [
      edit.id,
      name,
      JSON.stringify(spec),
      archived ?? false,
      keepsVersion ? before.modelVersion : null,
      autoApply ?? false,
    ],
  );
  return refreshSpecs(tx, new Conditions().add('pack_type_id = ?', edit.id));
}

export async function deletePackType(tx: Tx, id: string): Promise<boolean> {
  await lockSpecs(tx);
  const [{ count }] = await tx.query<{ count: number }>(
    'SELECT count(*) FROM packs WHERE tenant_id = $1 AND pack_type_id = $2',
    [id],
  );
  if (count > 0)
    throw new RefusedError(`${count} packs are of type ${JSON.stringify(id)}. Give them another, or archive the type.`);
  return (await tx.query('DELETE FROM pack_types WHERE tenant_id = $1 AND id = $2 RETURNING id', [id])).length > 0;
}

export async function saveTenantLimits(tx: Tx, limits: LimitOverrides): Promise<string[]> {
  await lockSpecs(tx);
  await tx.query('UPDATE tenants SET limits = $2 WHERE id = $1', [JSON.stringify(limits)]);
  return refreshSpecs(tx, new Conditions());
}

/** What each pack overrides itself, without its type's and the tenant's. */
export const ownLimitsOf = (tx: Tx, ids: readonly string[]): Promise<{ id: string; limits: LimitOverrides }[]> =>
  tx.query(
    `SELECT id, coalesce(own_spec -> 'limits', '{}') AS limits FROM packs WHERE tenant_id = $1 AND id = ANY ($2)`,
    [ids],
  );
