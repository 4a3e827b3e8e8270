import 'reflect-metadata';
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { NestFactory } from '@nestjs/core';
import type { ServiceConfig } from '#config/config.js';
import { WorkerModule } from './worker.module.js';
import { PlatformModule } from '#http/platform.module.js';
import { Readiness } from '#http/readiness.js';

const readiness = new Readiness();
const app = await NestFactory.createApplicationContext(
  PlatformModule.with(workerData as ServiceConfig, readiness, { imports: [WorkerModule] }),
  { logger: false, abortOnError: false },
);
parentPort?.on('message', (message: 'stop' | MessagePort) => {
  if (message === 'stop') void app.close().finally(() => process.exit());
  else void readiness.troubles().then((troubles) => message.postMessage(troubles));
});
parentPort?.postMessage('started');
