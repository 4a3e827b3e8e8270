import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { freePort } from '#database/embedded/embedded-postgres.js';
import { bytesUnder, isInstalled, Service } from './service.js';

export interface Peer {
  service: Service;
  writePath: string;
  /** Stops it, and returns what its data then takes on disk, where that is measured. */
  finish(): Promise<number>;
}

const MERGE_WAIT_MS = 5000;

const scratch = (): string => mkdtempSync(join(tmpdir(), 'packwatch-bench-'));

function peerOf(
  service: Service,
  writePath: string,
  directory: string,
  measure = (): number => NaN,
  settle = (): Promise<unknown> => Promise.resolve(),
): Peer {
  const finish = async (): Promise<number> => {
    await settle();
    await service.stop();
    const bytes = measure();
    rmSync(directory, { recursive: true });
    return bytes;
  };
  return { service, writePath, finish };
}

export async function startParseOnly(): Promise<Peer> {
  const port = await freePort();
  return peerOf(
    await Service.start(
      [process.execPath, fileURLToPath(new URL('./parse-only.js', import.meta.url)), String(port)],
      port,
      '/',
    ),
    '/v1/telemetry',
    scratch(),
  );
}

export async function startVictoriaMetrics(): Promise<Peer | null> {
  if (!isInstalled('victoria-metrics')) return null;
  const [port, directory] = [await freePort(), scratch()];
  const service = await Service.start(
    ['victoria-metrics', `-httpListenAddr=127.0.0.1:${port}`, `-storageDataPath=${directory}`, '-retentionPeriod=50y'],
    port,
    '/health',
  );
  const merge = async (): Promise<void> => {
    for (const step of ['force_flush', 'force_merge'])
      await service.fetch(`/internal/${step}`).then(() => sleep(MERGE_WAIT_MS));
  };
  return peerOf(
    service,
    '/write',
    directory,
    () => bytesUnder(join(directory, 'data')) + bytesUnder(join(directory, 'indexdb')),
    merge,
  );
}

export async function startInfluxDb(): Promise<Peer | null> {
  if (!isInstalled('influxd')) return null;
  const [port, directory] = [await freePort(), scratch()];
  const config = join(directory, 'influxdb.conf');
  writeFileSync(
    config,
    `reporting-disabled = true\nreporting-enabled = false\nbind-address = "127.0.0.1:${await freePort()}"
[meta]\ndir = "${directory}/meta"\n[data]\ndir = "${directory}/data"\nwal-dir = "${directory}/wal"\n[monitor]\nstore-enabled = false
[http]\nbind-address = "127.0.0.1:${port}"\nlog-enabled = false\n`,
  );
  const service = await Service.start(['influxd', '-config', config], port, '/ping');
  await service.fetch('/query?q=CREATE+DATABASE+bench', { method: 'POST' });
  return peerOf(service, '/write?db=bench', directory);
}
