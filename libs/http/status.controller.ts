import { Controller, Get, Header } from '@nestjs/common';
import { collectDefaultMetrics, Gauge, register } from 'prom-client';
import { Queues, withinOrAbandon } from '#queue/queues.js';
import { Database } from '#database/database.js';
import { measureBacklog, type Backlog } from '#history/progress.js';
import { OPENAPI } from './openapi.js';

const SCRAPE_WAIT_MS = 2000;

const gauge = (name: string, help: string): Gauge => new Gauge({ name: `packwatch_${name}`, help });
const BACKLOG_GAUGES: Record<keyof Backlog, Gauge> = {
  waitingChunks: gauge('inbox_chunks', 'Acknowledged chunks that no worker has taken yet'),
  lagS: gauge('analysis_lag_seconds', 'Age of the oldest of those chunks'),
  failingPacks: gauge('failing_packs', 'Packs whose last job failed'),
  damagedChunks: gauge('damaged_chunks', 'Chunks set aside because their checksum failed'),
  pendingDeliveries: gauge('pending_deliveries', 'Notifications not delivered yet'),
};
const queueJobs = new Gauge({
  name: 'packwatch_queue_jobs',
  help: 'Jobs by queue and state',
  labelNames: ['queue', 'state'],
});
collectDefaultMetrics();

/** What every role serves. */
@Controller()
export class StatusController {
  constructor(
    private readonly database: Database,
    private readonly queues: Queues,
  ) {}

  @Get('healthz')
  alive(): object {
    return { status: 'ok' };
  }

  /** Redis is left out: without it, telemetry is still stored and read. */
  @Get('readyz')
  async ready(): Promise<object> {
    await this.database.acrossTenants('SELECT 1');
    return { status: 'ok' };
  }

  @Get('metrics')
  @Header('content-type', register.contentType)
  async metrics(): Promise<string> {
    // What cannot be measured now is NaN or absent, never an old value.
    for (const backlogGauge of Object.values(BACKLOG_GAUGES)) backlogGauge.set(NaN);
    queueJobs.reset();
    const backlog = measureBacklog(this.database).then((measured) =>
      (Object.keys(BACKLOG_GAUGES) as (keyof Backlog)[]).forEach((name) => BACKLOG_GAUGES[name].set(measured[name])),
    );
    const depths = this.queues.all().map(async (queue) => {
      for (const [state, count] of Object.entries(await queue.getJobCounts('waiting', 'active', 'delayed', 'failed')))
        queueJobs.set({ queue: queue.name, state }, count);
    });
    await withinOrAbandon(Promise.allSettled([backlog, ...depths]), SCRAPE_WAIT_MS);
    return register.metrics();
  }

  @Get('openapi.json')
  openApi(): object {
    return OPENAPI;
  }
}
