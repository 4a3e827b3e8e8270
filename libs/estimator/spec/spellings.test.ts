import { parseSpec } from './spec.js';

test.each(
  Object.entries({
    nmc: 'NMC',
    NCM811: 'NMC',
    'LiFePO₄': 'LFP',
    'lead-acid': 'LEAD_ACID',
    NiMH: 'NIMH',
    'Li-Po': 'LCO',
    'Li-ion (NMC)': 'NMC',
    'Flooded lead acid': 'LEAD_ACID',
  }),
)('%s is %s, and numbers may stand in quotes', (typed, chemistry) =>
  expect(parseSpec({ chemistry: typed, capacityAh: '150', cellsInSeries: ' 96' })).toEqual({
    chemistry,
    capacityAh: 150,
    cellsInSeries: 96,
  }),
);

test.each([
  [{ chemistry: 'li-ion' }, /spec\.chemistry/],
  [{ capacityAh: '1,500' }, /spec\.capacityAh/],
  [{ cellsInSeries: '' }, /spec\.cellsInSeries/],
])('%j has no one meaning', (fields, message) =>
  expect(() => parseSpec({ chemistry: 'NMC', capacityAh: 150, cellsInSeries: 96, ...fields })).toThrow(message),
);
