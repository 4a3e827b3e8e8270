import 'reflect-metadata';
import { IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import cors from '@fastify/cors';
import { Catch, HttpException, type ArgumentsHost, type ExceptionFilter, type Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyReply } from 'fastify';
import { problemOf } from './problem-of.js';
import type { ServiceConfig } from '#config/config.js';
import { Problem, sendProblem } from './problem.js';
import { PlatformModule } from './platform.module.js';
import { Metrics } from './metrics.js';
import type { Readiness } from './readiness.js';
import { StatusController } from './status.controller.js';

/** For GraphQL. A fitted cell model is a tenth of this. */
const BODY_LIMIT_BYTES = 2 ** 20;
/** Connections that are still open this long into a shutdown are cut. */
const DRAIN_MS = 10_000;

/**
 * Node takes every request that offers an upgrade away from its route, once anything listens for WebSockets. Other
 * offers, such as the h2c of Java and curl, are to be ignored.
 */
class Request extends IncomingMessage {
  declare private isOffered: boolean;

  get upgrade(): boolean {
    return (
      this.isOffered &&
      (this.method === 'CONNECT' || (this.method === 'GET' && /\bwebsocket\b/i.test(this.headers.upgrade ?? '')))
    );
  }

  set upgrade(isOffered: boolean) {
    this.isOffered = isOffered;
  }
}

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
  readiness: Readiness,
  modules: Type[],
  host: string,
  port: number,
): Promise<{ port: number; metricsPort?: number; stop(): Promise<void> }> {
  const timeouts = {
    requestTimeout: config.requestTimeoutMs,
    headersTimeout: config.requestTimeoutMs,
    connectionsCheckingInterval: 1000,
  };
  const adapter = new FastifyAdapter({
    bodyLimit: BODY_LIMIT_BYTES,
    requestTimeout: config.requestTimeoutMs,
    http: { ...timeouts, IncomingMessage: Request },
    return503OnClosing: false,
    skipMiddie: true,
    trustProxy: config.trustedProxies.length > 0 && config.trustedProxies,
  });
  const root = PlatformModule.with(config, readiness, {
    imports: modules,
    controllers: [StatusController],
    providers: [Metrics],
  });
  const app = await NestFactory.create<NestFastifyApplication>(root, adapter, {
    logger: false,
    abortOnError: false,
    bodyParser: false,
  });
  const { allowedOrigins, metricsPort } = config;
  if (allowedOrigins.length > 0)
    await app.register(cors, {
      origin: allowedOrigins.includes('*') ? '*' : allowedOrigins,
      exposedHeaders: ['retry-after', 'content-disposition'],
      maxAge: 3600,
    });
  app.useGlobalFilters(new ProblemFilter());
  await app.listen(port, host);
  const server = app.getHttpServer();
  const metrics = metricsPort === undefined ? undefined : await app.get(Metrics).listen(host, metricsPort);
  return {
    port: (server.address() as AddressInfo).port,
    metricsPort: metrics && (metrics.address() as AddressInfo).port,
    async stop() {
      metrics?.close().closeAllConnections();
      // Requests under way are answered before the connections behind them go.
      const idleCloser = setInterval(() => server.closeIdleConnections(), 50);
      const cutter = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
      await app.close();
      clearInterval(idleCloser);
      clearTimeout(cutter);
    },
  };
}
