import { InputError } from '#estimator/input/input-error.js';
import { CHEMISTRY_NAMES } from '#estimator/model/chemistry.js';
import { layered } from '#estimator/spec/size.js';
import { parseSpec, type PackSpec } from '#estimator/spec/spec.js';
import { chemistryNamed } from '#estimator/spec/spellings.js';
import { suggestSpec } from '#telemetry/suggestion.js';
import { commandLineWith } from './asking.js';
import { readSpec } from './files.js';
import { withLog, type ReaderFlags } from './open-log.js';

export interface SpecFlags {
  spec?: string;
  chemistry?: string;
  capacityAh?: number;
  capacityKwh?: number;
  cells?: number;
}

function statedBy({ chemistry: typed, capacityAh, capacityKwh, cells }: SpecFlags) {
  const chemistry = typed === undefined ? undefined : chemistryNamed(typed);
  if (typed !== undefined && !chemistry)
    throw new InputError(`--chemistry: "${typed}" is not one of ${CHEMISTRY_NAMES.join(', ')}.`);
  return { chemistry, capacityAh, capacityKwh, cellsInSeries: cells };
}

/** The flags lie over the file. Undefined where there is no file, and the flags do not say enough. */
export async function statedSpec(flags: SpecFlags): Promise<PackSpec | undefined> {
  const stated = statedBy(flags);
  const given = Object.fromEntries(Object.entries(stated).filter(([, value]) => value !== undefined));
  if (flags.spec === undefined)
    return stated.chemistry && stated.cellsInSeries && (stated.capacityAh ?? stated.capacityKwh)
      ? parseSpec(given)
      : undefined;
  const saved = await readSpec(flags.spec);
  return Object.keys(given).length === 0 ? saved : parseSpec(layered(saved, given));
}

/** Where the spec is incomplete, the error says what the log suggests. */
export async function neededSpec(files: string[], flags: SpecFlags & ReaderFlags): Promise<PackSpec> {
  const spec = await statedSpec(flags);
  if (spec) return spec;
  const need = 'Say what the pack is, with --spec, or with --chemistry, --cells and --capacity-ah or --capacity-kwh.';
  if (files.length === 0) throw new InputError(need);
  const stated = statedBy(flags);
  const { chemistry, cellsInSeries, capacityAh, reasons } = await withLog(files, flags, { spec: stated }, (log) =>
    suggestSpec(log.samples(), stated.chemistry),
  );
  const missing = [
    ...(stated.chemistry ? [] : ['--chemistry', chemistry ?? 'NAME']),
    ...(stated.cellsInSeries ? [] : ['--cells', String(cellsInSeries ?? 'N')]),
    ...((stated.capacityAh ?? stated.capacityKwh) ? [] : ['--capacity-ah', String(capacityAh ?? 'AH')]),
  ];
  throw new InputError(
    `${need}${reasons.length > 0 ? `\nIn the log, ${reasons.join('; ')}.` : ''}\n${commandLineWith(missing)}`,
  );
}
