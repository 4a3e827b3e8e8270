import { readFileSync } from 'node:fs';
import { PackEstimator } from '#estimator/index.js';
import { DAY_MS } from '#estimator/math/units.js';
import { Vehicle } from '#simulator/vehicle.js';
import { decodeDetail, encodeDetails } from './codec.js';

const START_MS = Date.UTC(2025, 4, 30);
const decoded = (details) => ({
  state: { ...decodeDetail('state', details.state), ...decodeDetail('cell_state', details.cell_state) },
  outlook: decodeDetail('outlook', details.outlook),
});

test.each([
  { chemistry: 'NMC', capacityAh: 150, cellsInSeries: 87 },
  { chemistry: 'LEAD_ACID', capacityAh: 120, cellsInSeries: 48, cellsPerReading: 6 },
])('every state of a $chemistry pack comes back as it was, in under 3.5 KiB', (design) => {
  const estimator = new PackEstimator(design);
  const faults = [{ name: 'self-discharge', cell: 3, fromMs: START_MS }];
  const samples = [
    { timeMs: START_MS, ambientC: 4 },
    ...new Vehicle({ design, seed: 1, startMs: START_MS, faults }).samplesUntil(START_MS + 5 * DAY_MS),
  ];
  samples.forEach((sample, index) => {
    estimator.step(sample);
    if (index % 97 !== 0) return;
    const [state, outlook] = [estimator.state(), estimator.outlook()];
    const details = encodeDetails(state, outlook);
    expect(JSON.stringify(decoded(details))).toBe(JSON.stringify({ state, outlook }));
    // A field that is added to the state needs a new entry in SHAPES, or its object's keys are stored every time.
    expect(details.state.includes('sohEvidence')).toBe(false);
    expect(details.state.length + details.cell_state.length + details.outlook.length).toBeLessThan(3.5 * 1024);
  });
});

test('objects of a shape that is not listed carry their keys, each time', () => {
  const bodies = [1, 2].map((value) =>
    encodeDetails({ cells: [], balancing: null, other: { value } }, { [`key${value}`]: value }),
  );
  expect(bodies.toReversed().map(decoded)).toMatchObject(
    [2, 1].map((value) => ({ state: { other: { value } }, outlook: { [`key${value}`]: value } })),
  );
});

test('a stored state still opens', () => {
  const { details, expected } = JSON.parse(readFileSync('test/fixtures/v2/pack-state.json', 'utf8'));
  expect(
    decoded(Object.fromEntries(Object.entries(details).map(([name, text]) => [name, Buffer.from(text, 'base64')]))),
  ).toEqual(expected);
});
