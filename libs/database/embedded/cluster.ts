import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import {
  accessSync,
  constants,
  existsSync,
  linkSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import type { Launcher } from './launcher.js';
import { isServerOf } from './server-process.js';

/** Higher than any real process id. */
const DEAD_PID = 99_999_999;
const BUILTIN_LOCALES_FROM = 17;

/** The files of the embedded database in a data directory. */
export class Cluster {
  readonly directory: string;
  readonly logFile: string;
  readonly password: string;

  constructor(private readonly dataDir: string) {
    this.directory = join(dataDir, 'postgres');
    this.logFile = join(dataDir, 'postgres.log');
    const passwordFile = join(dataDir, 'postgres.password');
    try {
      if (!existsSync(dataDir)) makeDirectory(dataDir);
      accessSync(dataDir, constants.W_OK);
      if (!existsSync(passwordFile)) writeOnce(passwordFile, randomBytes(24).toString('hex'));
      this.password = readFileSync(passwordFile, 'utf8');
    } catch (error) {
      throw new Error(
        `Cannot write to the data directory ${dataDir} (${(error as NodeJS.ErrnoException).code}). Choose another with --data-dir.`,
        { cause: error },
      );
    }
  }

  /** Built beside its place and then renamed, so that a crash or a second starter leaves no half-made cluster. */
  async create(launcher: Launcher): Promise<void> {
    launcher.letThrough(this.dataDir);
    if (existsSync(this.directory)) return;
    const draft = mkdtempSync(join(this.dataDir, 'postgres-draft-'));
    const secrets = mkdtempSync(join(tmpdir(), 'packwatch-'));
    try {
      writeFileSync(join(secrets, 'password'), this.password);
      for (const path of [draft, secrets]) launcher.handOver(path);
      const flags = [
        '--username=packwatch',
        '--auth=scram-sha-256',
        '--encoding=UTF8',
        '--locale=C',
        ...(launcher.majorVersion >= BUILTIN_LOCALES_FROM
          ? ['--locale-provider=builtin', '--builtin-locale=C.UTF-8']
          : []),
      ];
      const initdb = launcher.run(
        'initdb',
        draft,
        (path) => [`--pgdata=${path}`, `--pwfile=${join(secrets, 'password')}`, ...flags],
        ['ignore', 'ignore', 'pipe'],
      );
      const [complaint, [status]] = await Promise.all([
        initdb.stderr ? text(initdb.stderr) : '',
        once(initdb, 'exit') as Promise<[number]>,
      ]);
      if (status !== 0)
        throw new Error(`The embedded Postgres could not be set up: ${complaint.trim().replace(/\s+/g, ' ')}`);
      if (!existsSync(this.directory)) renameSync(draft, this.directory);
    } finally {
      for (const path of [draft, secrets]) rmSync(path, { recursive: true, force: true });
    }
  }

  /** Undefined until it is created. */
  get majorVersion(): number | undefined {
    return existsSync(this.directory) ? Number(readFileSync(join(this.directory, 'PG_VERSION'), 'utf8')) : undefined;
  }

  /** A major version of Postgres opens only its own files. */
  checkVersion({ majorVersion }: Launcher): void {
    const own = this.majorVersion;
    if (own === majorVersion) return;
    throw new Error(
      `The data directory is of Postgres ${own}, and the programs are of Postgres ${majorVersion}. Nothing was changed. ` +
        `Unset PACKWATCH_POSTGRES_BIN, with Postgres ${own} installed from Debian or conda-forge, or set it to the folder with that version's "postgres". ` +
        `To move on from it, then run "packwatch backup FILE --data-dir ${this.dataDir}" and, without that setting, "packwatch restore FILE --data-dir NEW_DIR".`,
    );
  }

  /** What the server's lock file says, if a server is behind it. */
  running(ownPid?: number): { port: number; isReady: boolean } | null {
    const lockFile = join(this.directory, 'postmaster.pid');
    let lines: string[];
    try {
      lines = readFileSync(lockFile, 'utf8').split('\n');
    } catch {
      return null;
    }
    const pid = Number(lines[0]);
    if (pid === ownPid || isServerOf(pid, this.directory, Number(lines[3])))
      return { port: Number(lines[3]), isReady: lines[7]?.trim() === 'ready' };
    // Postgres takes a zombie, or a stranger with the old id, for a live server. The rest of the file still lets it
    // wait for backends that outlived the crash.
    if (pid > 0 && pid !== DEAD_PID) writeFileSync(lockFile, [DEAD_PID, ...lines.slice(1)].join('\n'));
    return null;
  }

  lastComplaint(): string {
    return (
      readFileSync(this.logFile, 'utf8')
        .trim()
        .split('\n')
        .findLast((line) => /FATAL|PANIC|error/.test(line)) ?? 'it gave no reason'
    );
  }
}

/** Node's recursive mkdir never returns under /proc, so the parents are made one by one. */
function makeDirectory(path: string, mode = 0o700): void {
  const parent = join(path, '..');
  if (!existsSync(parent)) makeDirectory(parent, 0o755);
  try {
    mkdirSync(path, { mode });
  } catch (error) {
    if (!existsSync(path)) throw error;
  }
}

/** Of two starters, one's content stands, and the other never sees it half written. */
function writeOnce(path: string, content: string): void {
  const draft = `${path}.${process.pid}`;
  writeFileSync(draft, content, { mode: 0o600, flush: true });
  try {
    linkSync(draft, path);
  } catch {
    if (!existsSync(path)) renameSync(draft, path);
  }
  rmSync(draft, { force: true });
}
