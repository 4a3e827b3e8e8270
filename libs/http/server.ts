import 'reflect-metadata';
import type { AddressInfo } from 'node:net';
import { Catch, HttpException, type ArgumentsHost, type ExceptionFilter, type Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyReply } from 'fastify';
import { problemOf } from './problem-of.js';
import type { ServiceConfig } from '#config/config.js';
import { Problem, sendProblem } from './problem.js';
import { PlatformModule } from './platform.module.js';
import { StatusController } from './status.controller.js';

/** For GraphQL. A fitted cell model is a tenth of this. */
const BODY_LIMIT_BYTES = 2 ** 20;
/** Connections that are still open this long into a shutdown are cut. */
const DRAIN_MS = 10_000;

@Catch()
class ProblemFilter implements ExceptionFilter {
  catch(error: unknown, host: ArgumentsHost): void {
    if (host.getType() !== 'http') throw error;
    void sendProblem(
      host.switchToHttp().getResponse<FastifyReply>(),
      error instanceof HttpException ? new Problem(error.getStatus(), error.message) : problemOf(error),
    );
  }
}

export async function startHttp(
  config: ServiceConfig,
  modules: Type[],
  host: string,
  port: number,
): Promise<{ port: number; stop(): Promise<void> }> {
  const timeouts = {
    requestTimeout: config.requestTimeoutMs,
    headersTimeout: config.requestTimeoutMs,
    connectionsCheckingInterval: 1000,
  };
  const adapter = new FastifyAdapter({
    bodyLimit: BODY_LIMIT_BYTES,
    requestTimeout: config.requestTimeoutMs,
    http: timeouts,
    return503OnClosing: false,
    skipMiddie: true,
  });
  const root = PlatformModule.with(config, { imports: modules, controllers: [StatusController] });
  const app = await NestFactory.create<NestFastifyApplication>(root, adapter, {
    logger: false,
    abortOnError: false,
    bodyParser: false,
  });
  app.useGlobalFilters(new ProblemFilter());
  await app.listen(port, host);
  const server = app.getHttpServer();
  return {
    port: (server.address() as AddressInfo).port,
    async stop() {
      // Requests under way are answered before the connections behind them go.
      const idleCloser = setInterval(() => server.closeIdleConnections(), 50);
      const cutter = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
      await app.close();
      clearInterval(idleCloser);
      clearTimeout(cutter);
    },
  };
}
