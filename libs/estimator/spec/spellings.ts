import { CHEMISTRY_NAMES } from '../model/chemistry.js';

const OTHER_NAMES: Record<(typeof CHEMISTRY_NAMES)[number], RegExp> = {
  LFP: /^(?:LIFEPO4?|LIFE|LITHIUMIRON(?:PHOSPHATE)?)$/,
  NMC: /^(?:LI)?(?:NMC|NCM)(?:\d{3})?$|^LINIMNCOO2$/,
  NCA: /^LINCA$|^LINICOALO2$/,
  LCO: /^(?:LICOO2|LIPO|LI(?:THIUM)?POLYMER)$/,
  LMO: /^LIMN2O4$/,
  LEAD_ACID: /^(?:(?:FLOODED|SEALED)?LEAD(?:ACID)?|PB(?:ACID)?|AGM|GEL|VRLA|SLA)$/,
  NIMH: /^NICKELMETALHYDRIDE$/,
};
const NUMBER_FIELDS = [
  'capacityAh',
  'capacityKwh',
  'cellsInSeries',
  'nominalVoltageV',
  'cellsPerReading',
  'priorCycles',
];

export function chemistryNamed(text: string): (typeof CHEMISTRY_NAMES)[number] | undefined {
  const bare = text
    .normalize('NFKC')
    .toUpperCase()
    .replace(/[\s_()-]/g, '')
    .replace(/^LI(?:THIUM)?ION/, '');
  return CHEMISTRY_NAMES.find((name) => name === bare || OTHER_NAMES[name].test(bare));
}

/** Puts right what has only one meaning, such as `NCM` or `"150"`. The rest is left for the schema to refuse. */
export function withUsualSpellings(input: unknown): unknown {
  if (typeof input !== 'object' || input === null || Array.isArray(input)) return input;
  const spec: Record<string, unknown> = { ...input };
  if (typeof spec.chemistry === 'string') spec.chemistry = chemistryNamed(spec.chemistry) ?? spec.chemistry;
  for (const field of NUMBER_FIELDS) {
    const value = spec[field];
    if (typeof value === 'string' && /^\s*\d+(?:\.\d+)?\s*$/.test(value)) spec[field] = Number(value);
  }
  return spec;
}
