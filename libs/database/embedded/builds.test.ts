import { inOrderOfChoice } from './builds.js';

const chosen = (installed, wantedVersion) =>
  inOrderOfChoice(
    installed.map((name) => ({ origin: name.split(' ')[0], majorVersion: Number(name.split(' ')[1]) })),
    wantedVersion,
  ).map(({ origin, majorVersion }) => `${origin} ${majorVersion}`)[0];

test.each([
  [['npm 18', 'Debian 15', 'conda-forge 18'], undefined, 'conda-forge 18'],
  [['npm 18', 'Debian 19', 'Debian 18'], undefined, 'Debian 18'],
  [['Debian 15', 'npm 18'], undefined, 'npm 18'],
  [['Debian 15', 'Debian 17'], undefined, 'Debian 17'],
  [['Debian 14'], undefined, undefined],
  [['npm 18', 'conda-forge 18', 'Debian 15'], 15, 'Debian 15'],
])('of %j, a data directory of version %s gets %s', (installed, wantedVersion, expected) =>
  expect(chosen(installed, wantedVersion)).toBe(expected),
);
