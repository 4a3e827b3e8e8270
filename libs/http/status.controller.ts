import { Controller, Get, Header, Headers, Inject } from '@nestjs/common';
import { register } from 'prom-client';
import { SERVICE_CONFIG, type ServiceConfig } from '#config/config.js';
import { Metrics } from './metrics.js';
import { OPENAPI } from './openapi.js';
import { Problem } from './problem.js';
import { Readiness } from './readiness.js';

const RETRY_AFTER_S = 2;

/** What every role serves. */
@Controller()
export class StatusController {
  constructor(
    private readonly readiness: Readiness,
    private readonly measured: Metrics,
    @Inject(SERVICE_CONFIG) private readonly config: ServiceConfig,
  ) {}

  @Get('healthz')
  alive(): object {
    return { status: 'ok' };
  }

  @Get('readyz')
  async ready(): Promise<object> {
    const troubles = await this.readiness.troubles();
    if (troubles.length > 0)
      throw new Problem(503, `Not ready: ${troubles.join('; ')}. The log says why.`, RETRY_AFTER_S);
    return { status: 'ok' };
  }

  @Get('metrics')
  @Header('content-type', register.contentType)
  metrics(@Headers('authorization') authorization?: string): Promise<string> {
    if (this.config.metricsPort !== undefined) throw new Problem(404, 'Metrics have a port of their own.');
    if (!this.measured.admits(authorization))
      throw new Problem(401, 'Metrics need their token, as "Authorization: Bearer TOKEN".');
    return this.measured.text();
  }

  @Get('openapi.json')
  openApi(): object {
    return OPENAPI;
  }
}
