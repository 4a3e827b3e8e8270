import { selectList, type Tx } from '#database/database.js';
import { NotFoundError, RefusedError } from '#database/errors.js';
import { Conditions } from '#database/paging.js';
import type { Lesson } from '#estimator/fitting/types/learn.js';
import type { CellModel } from '#estimator/model/cell-model.js';
import { haveOneBasis, lockSpecs, packTypesById, refreshSpecs, type Basis, type PackType } from './specs.js';

/** One numbered attempt to learn a pack type. */
export interface TypeModel {
  packTypeId: string;
  version: number;
  status: 'QUEUED' | 'RUNNING' | 'READY' | 'FAILED';
  progress: number;
  requestedAt: Date;
  touchedAt: Date;
  failure: string | null;
  basis: Basis | null;
  report: Omit<Lesson, 'cellModel'> | null;
}

const TYPE_MODEL = selectList([
  'packTypeId',
  'version',
  'status',
  'progress',
  'requestedAt',
  'touchedAt',
  'failure',
  'basis',
  'report',
]);
const KEPT_VERSIONS = 50;

export const isUnderWay = ({ status }: TypeModel): boolean => status === 'QUEUED' || status === 'RUNNING';

/** Newest first. */
export const modelsOfTypes = (tx: Tx, typeIds: readonly string[]): Promise<TypeModel[]> =>
  tx.query(
    `SELECT ${TYPE_MODEL} FROM type_models WHERE tenant_id = $1 AND pack_type_id = ANY ($2) ORDER BY version DESC`,
    [typeIds],
  );

export async function cellModelOf(tx: Tx, { packTypeId, version }: TypeModel): Promise<CellModel | null> {
  const rows = await tx.query<{ model: CellModel | null }>(
    'SELECT cell_model AS model FROM type_models WHERE tenant_id = $1 AND pack_type_id = $2 AND version = $3',
    [packTypeId, version],
  );
  return rows.at(0)?.model ?? null;
}

async function lockedType(tx: Tx, id: string): Promise<PackType> {
  await lockSpecs(tx);
  const type = (await packTypesById(tx, [id])).at(0);
  if (!type) throw new NotFoundError('pack type', id);
  return type;
}

/** The version that is being learned, or else a new one. */
export async function requestVersion(tx: Tx, typeId: string): Promise<TypeModel> {
  const { modelVersion } = await lockedType(tx, typeId);
  const latest = (await modelsOfTypes(tx, [typeId])).at(0);
  if (latest && isUnderWay(latest)) return latest;
  const [requested] = await tx.query<TypeModel>(
    `WITH forgotten AS (
       DELETE FROM type_models
       WHERE tenant_id = $1 AND pack_type_id = $2 AND version <= $3 - ${KEPT_VERSIONS} AND version IS DISTINCT FROM $4
     )
     INSERT INTO type_models (tenant_id, pack_type_id, version) VALUES ($1, $2, $3) RETURNING ${TYPE_MODEL}`,
    [typeId, (latest?.version ?? 0) + 1, modelVersion],
  );
  return requested;
}

/** Null goes back to the type's own model. Returns the packs that now need a replay. */
export async function applyVersion(tx: Tx, typeId: string, version: number | null): Promise<string[]> {
  const type = await lockedType(tx, typeId);
  if (version !== null) {
    const model = (await modelsOfTypes(tx, [typeId])).find((each) => each.version === version);
    if (!model) throw new NotFoundError(`version ${version} of pack type`, typeId);
    if (!model.basis)
      throw new RefusedError(`version: ${version} is ${model.status}, and only a READY one can be applied.`);
    const { chemistry, capacityAh, cellsInSeries } = model.basis;
    if (!haveOneBasis(model.basis, type.spec))
      throw new RefusedError(
        `version: ${version} was learned while the type was ${cellsInSeries} × ${chemistry}, ${capacityAh} Ah. Learn it anew.`,
      );
  }
  // Otherwise the next learning would undo what the manager chose.
  const goesBack = (version ?? 0) < (type.modelVersion ?? 0);
  await tx.query('UPDATE pack_types SET model_version = $3, auto_apply = $4 WHERE tenant_id = $1 AND id = $2', [
    typeId,
    version,
    type.autoApply && !goesBack,
  ]);
  return refreshSpecs(tx, new Conditions().add('pack_type_id = ?', typeId));
}
