import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';

export const findProgram = (name) =>
  [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin']
    .map((directory) => join(directory, name))
    .find(existsSync);

/** The shell is the same engine without a window's own pages, which cost more than ours. */
export const findBrowser = () => findProgram('chromium-headless-shell') ?? findProgram('chromium');

export const MAIN = resolve('dist/apps/cli/main.js');

/** A developer's own settings must never point a test at their database. */
export const BASE_ENV = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(DATABASE_URL|REDIS_URL|SMTP_|PACKWATCH_|LOG_LEVEL)/.test(name)),
);

export const QUICK_SETTINGS = { PACKWATCH_UPKEEP_INTERVAL_S: '1', PACKWATCH_RETRY_DELAY_S: '0.1' };

export const SHARED_SETTINGS = {
  ...QUICK_SETTINGS,
  PACKWATCH_ALLOW_PRIVATE_WEBHOOKS: 'true',
  PACKWATCH_ALLOW_PRIVATE_SOURCES: 'true',
  PACKWATCH_SOURCE_MESSAGES_PER_SECOND: '3000',
  PACKWATCH_TRUSTED_PROXIES: '127.0.0.1',
  PACKWATCH_ALLOWED_ORIGINS: 'https://other.test, https://app.example.test/',
  PACKWATCH_METRICS_TOKEN: 'a-long-enough-token',
};
