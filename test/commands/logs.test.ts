import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { packwatch, succeeds } from '../support/processes.js';
import { scratchDir } from '../support/scratch.js';
import { httpReceiver } from '../support/receivers.js';
import { csvOf, drive, VAN, vansOfOneMake, written } from '../support/stories.js';

const directory = scratchDir();
const path = (name) => join(directory, name);
const samples = drive({ days: 2 });
const [log, spec] = [written(path('log.csv'), csvOf(samples)), written(path('spec.json'), VAN)];
const CELL = { chemistry: 'NMC', capacityAh: 150, cellsInSeries: 1 };

test('analyze gives the same from a file, from gzip and from standard input, using no later sample', async () => {
  const json = async (file, input) =>
    JSON.parse(await succeeds(['analyze', file, '--spec', spec, '--json'], { input })).state;
  const state = await json(log);
  expect([
    await json(written(path('log.gz'), gzipSync(readFileSync(log)))),
    await json('-', readFileSync(log)),
  ]).toEqual([state, state]);
  for (const [name, count] of [
    ['all', Infinity],
    ['half', 500],
  ])
    await succeeds([
      'analyze',
      written(path('part.csv'), csvOf(samples.slice(0, count))),
      '--spec',
      spec,
      '--out',
      path(name),
    ]);
  expect(readFileSync(path('all'), 'utf8').startsWith(readFileSync(path('half'), 'utf8'))).toBe(true);
  const rows = parse(readFileSync(path('all')), { columns: true });
  expect([rows.length, Object.keys(rows[0])]).toEqual([
    samples.length,
    expect.arrayContaining(['time', 'soc', 'soc_sigma', 'soh', 'soh_sigma', 'max_charge_a', 'max_discharge_a']),
  ]);
});

test('a simulated fault shows in the summary and in a self-contained report', async () => {
  const file = path('<img src=x>.csv');
  await succeeds([
    'simulate',
    '--cells',
    12,
    '--days',
    2,
    '--fault',
    'high-resistance:7:0.5',
    '--out',
    file,
    '--spec-out',
    path('simulated.json'),
  ]);
  expect(await succeeds(['analyze', file, '--spec', path('simulated.json'), '--html', path('report.html')])).toMatch(
    /WARNING CELL_HIGH_RESISTANCE: Cell 7/,
  );
  const page = readFileSync(path('report.html'), 'utf8');
  expect(page.match(/role="img"/g)).toHaveLength(4);
  expect(page).not.toMatch(/<img|<script|https?:|NaN/);
});

test('bad rows are listed by line, and a saved mapping reads the next log alike', async () => {
  const text = 'Uhr;Akku\n01.02.2025 10:00;46,8\n01.02.2025 10:01;kaputt\n01.02.2025 10:02;46,7\n';
  const analyze = (...flags) =>
    packwatch(['analyze', written(path('odd.csv'), text), '--spec', spec, '--json', ...flags]);
  const first = await analyze(
    '--map',
    'Uhr=time',
    '--map',
    'Akku=voltage_v',
    '--date-order',
    'dmy',
    '--time-zone',
    'Europe/Berlin',
    '--save-mapping',
    path('mapping.json'),
  );
  expect(first.stderr).toContain('line 3: "kaputt" in "Akku" is not a number');
  expect(JSON.parse(first.stdout)).toMatchObject({
    sampleCount: 2,
    state: { time: '2025-02-01T09:02:00.000Z', voltageV: 46.7 },
  });
  expect((await analyze('--mapping', path('mapping.json'))).stdout).toBe(first.stdout);
});

test.each([
  [['analyze', path('missing.csv'), '--spec', spec], /does not exist/],
  [['analyze', log, '--spec', written(path('bad.json'), { ...VAN, capacityAh: 'big' })], /capacityAh/],
  [['analyze', log, '--spec', spec, '--method', 'neuro-fuzzy'], /LEAD_ACID only/],
  [['analyze', log, '--spec', spec, '--out', log], /would be overwritten/],
  [['analyze', log], /--spec/],
  [
    [
      'import',
      written(path('elapsed.csv'), 'time_s,voltage_v\n0,47\n'),
      '--pack',
      'p',
      '--url',
      'http://127.0.0.1',
      '--key',
      'k',
    ],
    /--start/,
  ],
  [['fit', '--spec', spec, '--out', path('out.json')], /at least one log/],
])('bad usage %# ends with status 2 and says why', async (args, reason) => {
  expect(await packwatch(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(reason) });
});

test('import waits as 429 and 503 tell it to, and gives up at once on a wrong key', async () => {
  const receipt = JSON.stringify({ accepted: samples.length, rejected: [] });
  const server = await httpReceiver(
    (count) =>
      [
        [429, { 'retry-after': '1' }],
        [503, { 'retry-after': '1' }],
        [202, {}, receipt],
      ][count - 1] ?? 401,
  );
  const args = ['import', log, '--pack', 'p', '--url', server.url, '--key', 'k'];
  expect(await succeeds(args)).toContain(`Imported ${samples.length} samples`);
  expect(server.requests[2].atMs - server.requests[0].atMs).toBeGreaterThanOrEqual(1990);
  expect([(await packwatch(args)).status, server.requests.length]).toEqual([1, 4]);
});

test('fit learns from the ordinary logs of several vans, and says how it did on data that it held out', async () => {
  const logs = vansOfOneMake(2, 4).map((van, index) => written(path(`van-${index}.csv`), csvOf(van)));
  expect(await succeeds(['fit', ...logs, '--spec', spec, '--out', path('type.json')])).toMatch(
    /van-1.csv: \d+ samples, \d\.\d cycles, SOH 9\d %[^]*SOC \d\.\d, against \d\.\d with the stock model[^]*Fewer than 3 packs/,
  );
  expect(await succeeds(['analyze', logs[0], '--spec', path('type.json')])).toContain("its type's model");
});

test('fit takes data-sheet points, calibration pairs and observed lives, and its output is a spec', async () => {
  const datasheet = written(path('points.json'), {
    capacityAh: 150,
    fullV: 4.18,
    exponentialV: 3.75,
    exponentialAh: 75,
    nominalV: 3.45,
    nominalAh: 138,
  });
  const pairs = written(path('pairs.csv'), 'measured_a;reference_a\n10;10,3\n20;20,5\n-10;-9,8\n-20;-19,6\n');
  await succeeds([
    'fit',
    '--spec',
    written(path('cell.json'), CELL),
    '--datasheet',
    datasheet,
    '--calibration',
    pairs,
    '--out',
    path('fitted.json'),
  ]);
  const fitted = JSON.parse(readFileSync(path('fitted.json'), 'utf8'));
  expect(fitted.currentCalibration).toEqual({
    chargeGain: expect.closeTo(1.02),
    chargeOffsetA: expect.closeTo(0.1),
    dischargeGain: expect.closeTo(0.98),
    dischargeOffsetA: expect.closeTo(0),
  });
  expect(
    await succeeds(['analyze', log, '--spec', written(path('scaled.json'), { ...fitted, cellsInSeries: 12 })]),
  ).toContain('fitted model');

  const lives = Array.from({ length: 8 }, (_, index) =>
    [100 * index, index % 2, index % 3, index % 5, 2 + 3 * index].join(),
  ).join('\n');
  const points = written(
    path('lives.csv'),
    `discharged_ah,gravity_per_h,ocv_v_per_h,resistance_mohm_per_h,used_life_percent\n${lives}`,
  );
  await succeeds([
    'fit',
    '--spec',
    written(path('lead.json'), { ...CELL, chemistry: 'LEAD_ACID' }),
    '--life-points',
    points,
    '--out',
    path('life.json'),
  ]);
  expect(JSON.parse(readFileSync(path('life.json'), 'utf8')).cellModel.lifeCoefficients).toEqual(
    [2, 0.03, 0, 0, 0].map((value) => expect.closeTo(value, 4)),
  );
});

test('flags do in place of a spec, and without them the log suggests one', async () => {
  const state = async (...flags) => JSON.parse(await succeeds(['analyze', log, '--json', ...flags])).state;
  expect(await state('--chemistry', 'ncm', '--capacity-ah', VAN.capacityAh, '--cells', VAN.cellsInSeries)).toEqual(
    await state('--spec', spec),
  );
  expect(await packwatch(['analyze', log])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(
      new RegExp(`packwatch analyze \\S+ --chemistry NMC --cells ${VAN.cellsInSeries} --capacity-ah \\d+\\n`),
    ),
  });
});

test('open questions come with a command line that is safe to copy', async () => {
  const file = written(path('open.csv'), 'time,Voltage,Main voltage,Current\n1741957500,47,44,5\n');
  const { url } = await httpReceiver();
  const { status, stderr } = await packwatch(['import', file, '--pack', 'p', '--url', url, '--key', 'pw_secret']);
  expect([status, stderr.includes('pw_secret')]).toEqual([2, false]);
  expect(stderr).toContain(`--key "$KEY" --map 'Main voltage=ignore' --current-sign charge-positive\n`);
});
