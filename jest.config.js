import { findProgram } from './test/support/programs.js';

const project = (displayName, testMatch, settings = {}) => ({
  displayName,
  testMatch: testMatch.map((pattern) => `<rootDir>/${pattern}`),
  modulePathIgnorePatterns: ['<rootDir>/dist', '<rootDir>/.packwatch'],
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': '<rootDir>/test/jest/transformer.js' },
  moduleNameMapper: {
    '^#(\\w+)/(.*)\\.js$': '<rootDir>/libs/$1/$2',
    '^(\\.{1,2}/.*)\\.js$': '$1',
  },
  ...settings,
});

function unlessMissing(program, suites, projects) {
  if (findProgram(program)) return projects;
  console.log(`Skipped, because ${program} is not installed: ${suites}.`);
  return [];
}

export default {
  testTimeout: 180_000,
  maxWorkers: 1,
  reporters: ['default', '<rootDir>/test/jest/count-reporter.js'],
  projects: [
    project('unit', ['{apps,libs}/**/*.test.ts']),
    project('commands', ['test/commands/*.test.ts']),
    project('postgres-queue', ['test/services/*.test.ts'], { globals: { QUEUE_BACKEND: 'postgres' } }),
    ...unlessMissing('redis-server', 'the services on Redis, and the fault tests', [
      project('redis-queue', ['test/{services,faults}/*.test.ts'], { globals: { QUEUE_BACKEND: 'redis' } }),
    ]),
    ...unlessMissing('chromium', 'the browser tests', [project('browser', ['test/browser/*.test.ts'])]),
  ],
};
