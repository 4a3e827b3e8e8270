import { parseSpec } from './spec.js';
import { layered } from './size.js';

test.each([
  [{ chemistry: 'NMC', capacityKwh: 21.6, nominalVoltageV: 360 }, 60, 96],
  [{ chemistry: 'NMC', capacityKwh: 50.5, nominalVoltageV: 336.7 }, 150, 91],
  [{ chemistry: 'NMC', capacityKwh: 35.52, cellsInSeries: 96 }, 100, 96],
  [{ chemistry: 'LFP', capacityAh: 100, nominalVoltageV: 51.2 }, 100, 16],
  [{ chemistry: 'LFP', capacityKwh: 1.2, nominalVoltageV: 12 }, 100, 4],
  [{ chemistry: 'LEAD_ACID', capacityKwh: 4.8, nominalVoltageV: 48, cellsPerReading: 6 }, 100, 24],
])('%j is %f Ah and %i cells, however often it is parsed', (stated, capacityAh, cellsInSeries) => {
  const spec = parseSpec(stated);
  expect(spec).toEqual({ ...stated, capacityAh, cellsInSeries });
  expect(JSON.stringify(parseSpec(spec))).toBe(JSON.stringify(spec));
});

test.each([
  [{ cellsInSeries: 96 }, 'spec.capacityAh: is needed, or else capacityKwh'],
  [{ capacityAh: 60 }, 'spec.cellsInSeries: is needed, or else nominalVoltageV'],
  [
    { capacityAh: 60, capacityKwh: 60, cellsInSeries: 96 },
    'spec.capacityKwh: gives capacityAh 168.9, which contradicts',
  ],
  [{ capacityAh: 60, cellsInSeries: 96, nominalVoltageV: 3.7 }, 'spec.nominalVoltageV: gives cellsInSeries 1, which'],
  [{ capacityAh: 60, nominalVoltageV: 9000 }, 'spec.nominalVoltageV: gives cellsInSeries 2436, which no pack has'],
])('%j is refused', (stated, message) => expect(() => parseSpec({ chemistry: 'NMC', ...stated })).toThrow(message));

test.each([
  [{ capacityKwh: 43.2 }, 120, 96],
  [{ capacityAh: 94 }, 94, 96],
  [{ nominalVoltageV: 400 }, 54, 108],
  [{ chemistry: 'LFP' }, 60, 113],
])('%j on top of a spec in kWh and volts gives %f Ah and %i cells', (over, capacityAh, cellsInSeries) => {
  const base = parseSpec({ chemistry: 'NMC', capacityKwh: 21.6, nominalVoltageV: 360 });
  expect(parseSpec(layered(base, over))).toMatchObject({ capacityAh, cellsInSeries });
});

test.each([
  [{ window: { emptyV: 330, fullV: 400 } }, 'spec.window.emptyV: must be from'],
  [{ window: { emptyV: 2, fullV: 4.1 } }, 'spec.window.emptyV: must be from 2.80 to 4.31 V for one NMC cell'],
  [{ window: { emptyV: 4.1, fullV: 3.4 } }, 'spec.window.fullV: must lie above emptyV'],
  [{ replacedAt: ['2025-06-01 noon'] }, 'spec.replacedAt.0: must be a date'],
])('%j is refused', (stated, message) =>
  expect(() => parseSpec({ chemistry: 'NMC', capacityAh: 60, cellsInSeries: 96, ...stated })).toThrow(message),
);
