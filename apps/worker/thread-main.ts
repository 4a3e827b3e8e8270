import 'reflect-metadata';
import { parentPort, workerData } from 'node:worker_threads';
import { NestFactory } from '@nestjs/core';
import type { ServiceConfig } from '#config/config.js';
import { WorkerModule } from './worker.module.js';
import { PlatformModule } from '#http/platform.module.js';

const app = await NestFactory.createApplicationContext(
  PlatformModule.with(workerData as ServiceConfig, { imports: [WorkerModule] }),
  { logger: false, abortOnError: false },
);
parentPort?.once('message', () => void app.close().finally(() => process.exit()));
parentPort?.postMessage('started');
