import { join } from 'node:path';
import { scratchDir } from '../../test/support/scratch.js';
import { written } from '../../test/support/stories.js';
import { readPackSheet } from './pack-sheet.js';

const directory = scratchDir();
const read = (text) => readPackSheet(written(join(directory, 'packs.csv'), text));

test.each([
  'Pack id,Vehicle,Chemistry,"Capacity, Ah",Cells in series,Colour\n007,Van 1,NCM,150.5,96,red\n',
  '\ufeffOur packs\r\n\r\npack_id;VIN;chemistry;capacity (Ah);cells;Colour\r\n="007";Van 1;NCM;150,5 Ah;96s;red\r\n;;;;;\r\n',
  'id\tvehicleId\tchemistry\tcapacityAh\tcellsInSeries\tColour\tFleet\n007\t Van 1 \tNCM\t150.5\t96\tred\tn/a',
])('%j is one pack', async (text) =>
  expect(await read(text)).toEqual({
    packs: [
      {
        line: expect.any(Number),
        names: { id: '007', vehicleId: 'Van 1' },
        spec: { chemistry: 'NCM', capacityAh: 150.5, cellsInSeries: 96 },
      },
    ],
    badRows: [],
    ignoredColumns: ['Colour'],
  }),
);

test('each bad row is named, with its column', async () => {
  const { badRows } = await read('Pack,Ah,In service\na,60 kWh,\n,1,\nb,1,3/4/2024\nc,1,\nc,2,\nd,1,,5\nTotal,65,\n');
  expect(badRows.map(({ line, reason }) => `${line} ${reason}`)).toEqual([
    '2 Ah: must be a number in that unit, and is "60 kWh".',
    '3 It names no pack.',
    '4 In service: must be a date such as 2024-03-31.',
    '6 The pack "c" is in row 5 too.',
    '7 It has more cells than the header.',
    '8 "Total" looks like no pack. Remove the row.',
  ]);
});

test.each([
  ['Colour\nred\n', /No column is headed "Pack id"/],
  ['Pack,Capacity\na,60\n', /"Capacity, Ah" or "Capacity, kWh"/],
  ['Pack,Serial\na,b\n', /"Pack" and "Serial" mean the same/],
  ['Pack;Ah\na;1,200\n', /^Line 2: the comma .* Write it without one/],
  [`Pack\n${'a\n'.repeat(2001)}`, /limit of 2000 packs/],
])('a list that is wrong as a whole is refused: %#', (text, reason) => expect(read(text)).rejects.toThrow(reason));
