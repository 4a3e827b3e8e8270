import { existsSync } from 'node:fs';
import { availableParallelism, constants, getPriority, setPriority } from 'node:os';
import { findBrowser, findProgram } from './test/support/programs.js';

// The learner and the upload reader run at this priority. Under busy suites of a higher one they would starve.
setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));

const project = (displayName, testMatch, settings = {}) => ({
  displayName,
  testMatch: testMatch.map((pattern) => `<rootDir>/${pattern}`),
  modulePathIgnorePatterns: ['<rootDir>/dist', '<rootDir>/.packwatch'],
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': '<rootDir>/test/jest/transformer.js' },
  setupFilesAfterEnv: ['<rootDir>/test/jest/matchers.js'],
  moduleNameMapper: {
    '^#(\\w+)/(.*)\\.js$': '<rootDir>/libs/$1/$2',
    '^(\\.{1,2}/.*)\\.js$': '$1',
  },
  ...settings,
});

const withProcesses = (displayName, testMatch, globals = {}) =>
  project(displayName, testMatch, { globals, globalSetup: '<rootDir>/test/jest/templates.js' });

const onSharedDeployment = (displayName, testMatch) =>
  project(displayName, testMatch, {
    globalSetup: '<rootDir>/test/jest/shared-deployment.js',
    globalTeardown: '<rootDir>/test/jest/teardown.js',
  });

function unlessMissing(program, suites, projects, isInstalled = findProgram(program)) {
  if (isInstalled) return projects;
  console.log(`Skipped, because ${program} is not installed: ${suites}.`);
  return [];
}

function onRealData(directory) {
  if (existsSync(directory))
    return project('real-data', ['test/real-data/*.test.ts'], { globals: { DATA_DIR: directory } });
  console.log(`Skipped, because there is no ${directory}: the tests on public data. DATA_DIR names another folder.`);
  return project('real-data', ['nothing']);
}

/** By the name in `TEST_SUITE`. */
const SUITES = {
  main: () => [
    project('unit', ['{apps,libs,test/support}/**/*.test.ts']),
    onSharedDeployment('services', ['test/services/*.test.ts']),
    withProcesses('commands', ['test/commands/*.test.ts']),
    withProcesses('postgres-queue', ['test/queue/*.test.ts'], { QUEUE_BACKEND: 'postgres' }),
    ...unlessMissing('redis-server', 'the queue on Redis, and the fault tests', [
      withProcesses('redis-queue', ['test/{queue,faults}/*.test.ts'], { QUEUE_BACKEND: 'redis' }),
    ]),
    ...unlessMissing('mosquitto', 'the tests of MQTT sources', [
      onSharedDeployment('brokers', ['test/brokers/*.test.ts']),
    ]),
    ...unlessMissing(
      'chromium',
      'the browser tests',
      [onSharedDeployment('browser', ['test/browser/*.test.ts'])],
      findBrowser(),
    ),
  ],
  'real-data': () => [onRealData(process.env.DATA_DIR ?? '../shared/data')],
  image: () => [project('image', ['test/image/*.test.ts'])],
};

export default {
  testTimeout: 180_000,
  // More than there are cores, since a file spends part of its time waiting for its services.
  maxWorkers: Math.min(availableParallelism() + 2, 8),
  testSequencer: '<rootDir>/test/jest/sequencer.js',
  reporters: ['default', '<rootDir>/test/jest/count-reporter.js'],
  projects: SUITES[process.env.TEST_SUITE ?? 'main'](),
};
