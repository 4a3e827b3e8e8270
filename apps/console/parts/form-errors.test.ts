import { adoptPreferences } from '../units';
import { inFormTerms } from './form-errors';

const FIELDS = new Map(
  Object.entries({
    runawayC: { label: 'Runaway, °F', unit: '°C' },
    chargeMinC: { label: 'Coldest, °F', unit: '°C' },
    name: { label: 'Name' },
  }),
);

test.each([
  ['limits.runawayC: Too big: expected number to be <=200', '“Runaway, °F”: must be at most 392'],
  [
    'Pack "runawayC": limits.chargeMinC (60) must be under runawayC (50)',
    'Pack "runawayC": “Coldest, °F” (140) must be under “Runaway, °F” (122)',
  ],
  ['name: is no name', '“Name”: is no name'],
])('%s is said as the form says it', (message, expected) => {
  adoptPreferences({ distanceUnit: 'KM', temperatureUnit: 'FAHRENHEIT', timeZone: null });
  expect(inFormTerms(message, FIELDS)).toBe(expected);
});
