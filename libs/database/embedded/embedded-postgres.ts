import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { log } from '#config/log.js';
import { Cluster } from './cluster.js';
import { Launcher } from './launcher.js';

const START_ATTEMPTS = 20;
const POLL_MS = 40;
const WATCH_MS = 1000;
const SETTINGS = {
  listen_addresses: '127.0.0.1',
  unix_socket_directories: '',
  shared_buffers: '256MB',
  max_wal_size: '2GB',
  max_connections: '200',
  autovacuum_naptime: '15s',
  log_checkpoints: 'off',
  log_min_error_statement: 'panic',
};

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** The Postgres of a data directory: joined if it is running, otherwise started, and started again if it dies. */
export class EmbeddedPostgres {
  private launcher?: Launcher;
  private server?: ChildProcess;
  private port = 0;
  private isStopping = false;
  private watching: Promise<void> = Promise.resolve();
  private timer?: NodeJS.Timeout;

  private constructor(
    private readonly cluster: Cluster,
    private readonly programsDir?: string,
  ) {}

  /** `programsDir` names the programs to run, in place of those that would be found. */
  static async start(dataDir: string, programsDir?: string): Promise<EmbeddedPostgres> {
    const postgres = new EmbeddedPostgres(new Cluster(resolve(dataDir)), programsDir && resolve(programsDir));
    await postgres.ensureRunning().catch(async (error: unknown) => {
      await postgres.stop();
      throw error;
    });
    postgres.watch();
    return postgres;
  }

  get url(): string {
    return `postgresql://packwatch:${this.cluster.password}@127.0.0.1:${this.port}/postgres`;
  }

  /** Which Postgres it is, if this process started it. */
  get description(): string | undefined {
    return this.launcher?.description;
  }

  /** Stops the server if this process started it. */
  async stop(): Promise<void> {
    this.isStopping = true;
    clearTimeout(this.timer);
    await this.watching;
    if (this.server?.kill('SIGINT')) await once(this.server, 'exit');
    this.launcher?.dispose();
  }

  private watch(): void {
    this.timer = setTimeout(() => {
      this.watching = this.ensureRunning()
        .catch((error: unknown) => log.error({ err: error }, 'The embedded Postgres is down'))
        .then(() => (this.isStopping ? undefined : this.watch()));
    }, WATCH_MS);
  }

  private async ensureRunning(): Promise<void> {
    for (let attempts = 0; !this.isStopping; await sleep(POLL_MS * (1 + attempts))) {
      const running = this.cluster.running(this.server?.pid);
      if (running?.isReady) {
        this.port = running.port;
        return;
      }
      if (running ?? this.server) continue;
      if (++attempts > START_ATTEMPTS)
        throw new Error(`The embedded Postgres does not start: ${this.cluster.lastComplaint()}`);
      await this.launch();
    }
  }

  private async launch(): Promise<void> {
    const launcher = (this.launcher ??= new Launcher(this.programsDir, this.cluster.majorVersion));
    await this.cluster.create(launcher);
    this.cluster.checkVersion(launcher);
    launcher.handOver(this.cluster.directory);
    // After a crash the port stays, since the pools know no other.
    const settings = Object.entries({ ...SETTINGS, port: this.port || (await freePort()) }).flatMap(([name, value]) => [
      '-c',
      `${name}=${value}`,
    ]);
    const logFile = openSync(this.cluster.logFile, 'a', 0o600);
    const server = launcher.run('postgres', this.cluster.directory, (path) => ['-D', path, ...settings], [
      'ignore',
      logFile,
      logFile,
    ]);
    closeSync(logFile);
    await once(server, 'spawn');
    const guard = server.pid === undefined ? undefined : launcher.stopWithThisProcess(server.pid);
    this.server = server.once('exit', () => {
      guard?.kill('SIGKILL');
      this.server = undefined;
    });
  }
}
