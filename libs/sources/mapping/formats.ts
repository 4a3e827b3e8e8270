import { readFileSync } from 'node:fs';
import { InputError } from '#estimator/input/input-error.js';
import { isObject } from '#telemetry/validate.js';
import { parseMapping, type Mapping } from './mapping.js';

const builtIn = (name: string): { readings: object } =>
  JSON.parse(readFileSync(new URL(`../formats/${name}.json`, import.meta.url), 'utf8')) as { readings: object };

const BUILT_IN = {
  PACKWATCH: builtIn('packwatch'),
  OVMS: builtIn('ovms'),
  TESLA_FLEET_TELEMETRY: builtIn('tesla-fleet-telemetry'),
  TESLAMATE: builtIn('teslamate'),
  CUSTOM: { readings: {} },
};
export type Format = keyof typeof BUILT_IN;

/** A source's own mapping stands over its format's, field by field and reading by reading. */
export function mappingOf(format: Format, own: unknown = null): Mapping {
  if (own === null && format === 'CUSTOM') throw new InputError('mapping: the format CUSTOM needs one.');
  const given = own ?? {};
  if (!isObject(given)) throw new InputError('mapping: must be a JSON object.');
  const { readings = {} } = given;
  return parseMapping({
    ...BUILT_IN[format],
    ...given,
    readings: isObject(readings) ? { ...BUILT_IN[format].readings, ...readings } : readings,
  });
}
