import { execFileSync, spawn, spawnSync, type ChildProcess, type StdioOptions } from 'node:child_process';
import { chmodSync, chownSync, cpSync, mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import {
  inOrderOfChoice,
  installedBuilds,
  linkLibraries,
  OLDEST_VERSION,
  USUAL_VERSION,
  type Build,
} from './builds.js';

const IS_WINDOWS = process.platform === 'win32';
const ORIGINS = {
  Debian: "Debian's build",
  'conda-forge': "conda-forge's build",
  npm: `the copy from npm, since neither Debian's nor conda-forge's Postgres ${USUAL_VERSION} was found`,
};

interface Account {
  uid: number;
  gid: number;
}

/** Postgres refuses to run as root. */
function unprivilegedAccount(): Account | undefined {
  if (process.getuid?.() !== 0) return undefined;
  for (const name of ['postgres', 'nobody']) {
    const [uid, gid] = ['-u', '-g'].map((flag) =>
      Number(spawnSync('id', [flag, name], { encoding: 'utf8' }).stdout || NaN),
    );
    if (uid > 0) return { uid, gid };
  }
  throw new Error(
    'Postgres cannot run as root, and there is no user "postgres" or "nobody" to run it as. Add one, or set DATABASE_URL.',
  );
}

/** Starts Postgres' programs, as a user that may run them. */
export class Launcher {
  private readonly account = unprivilegedAccount();
  private programsDir = '';
  private copy?: string;
  private version = '';
  /** Which Postgres this is, in words. */
  readonly description: string;

  /** Without `givenDir`, it takes the best installed build for a cluster of `clusterVersion`, or for a new one. */
  constructor(givenDir?: string, clusterVersion?: number) {
    const build = givenDir
      ? undefined
      : inOrderOfChoice(installedBuilds(), clusterVersion).find((each) => this.adopts(each));
    if (givenDir ? !this.runsFrom(givenDir) : !build) {
      this.dispose();
      throw new Error(
        givenDir
          ? `There is no "postgres" of version ${OLDEST_VERSION} or later that runs in ${givenDir}. PACKWATCH_POSTGRES_BIN must name the folder that holds that program, usually a "bin". Or set DATABASE_URL.`
          : `No Postgres was found. Install version ${clusterVersion ?? USUAL_VERSION} from Debian or conda-forge, install Packwatch with its optional dependencies, or set PACKWATCH_POSTGRES_BIN or DATABASE_URL.`,
      );
    }
    const origin = build ? ORIGINS[build.origin] : 'as PACKWATCH_POSTGRES_BIN says';
    this.description = `Postgres ${this.version} in ${build?.programsDir ?? givenDir}, ${origin}`;
  }

  get majorVersion(): number {
    return parseInt(this.version);
  }

  private adopts(build: Build): boolean {
    if (build.origin === 'npm') linkLibraries(build);
    if (this.runsFrom(build.programsDir)) return true;
    if (build.origin !== 'npm' || !this.account) return false;
    // The package lies where only root can reach, as under /root.
    this.copy = mkdtempSync(join(tmpdir(), 'packwatch-postgres-'));
    cpSync(dirname(build.programsDir), this.copy, { recursive: true, verbatimSymlinks: true });
    execFileSync('chmod', ['-R', 'a+rX', this.copy]);
    return this.runsFrom(join(this.copy, 'bin'));
  }

  private runsFrom(programsDir: string): boolean {
    this.programsDir = programsDir;
    const { stdout } = spawnSync(this.program('postgres'), ['--version'], {
      ...this.account,
      cwd: '/',
      encoding: 'utf8',
    });
    this.version = /\(PostgreSQL\) (\d\S*)/.exec(stdout)?.[1] ?? '';
    return this.majorVersion >= OLDEST_VERSION;
  }

  private program(name: string): string {
    return join(this.programsDir, IS_WINDOWS ? `${name}.exe` : name);
  }

  /** Postgres 15 returns to its working directory by the whole path. The files in there stay private. */
  letThrough(directory: string): void {
    if (this.account && this.majorVersion === OLDEST_VERSION) chmodSync(directory, statSync(directory).mode | 0o001);
  }

  /** Makes a cluster's directory the account's own. */
  handOver(path: string): void {
    const isDirectory = statSync(path).isDirectory();
    chmodSync(path, isDirectory ? 0o700 : 0o600);
    if (!this.account || statSync(path).uid === this.account.uid) return;
    if (isDirectory) for (const entry of readdirSync(path)) this.handOver(join(path, entry));
    chownSync(path, this.account.uid, this.account.gid);
  }

  /**
   * `argumentsFor` gets the cluster's path as the program must spell it: the account may not be allowed through the
   * directories above, but on Linux it reaches its own working directory through /proc.
   */
  run(name: string, clusterDir: string, argumentsFor: (path: string) => string[], stdio: StdioOptions): ChildProcess {
    const path = this.account && process.platform === 'linux' ? '/proc/self/cwd' : clusterDir;
    // In its own process group, so that Ctrl-C reaches the services first and they can drain.
    return spawn(this.program(name), argumentsFor(path), {
      ...this.account,
      cwd: clusterDir,
      stdio,
      detached: !IS_WINDOWS,
      env: { PATH: process.env.PATH, LC_ALL: 'C', SystemRoot: process.env.SystemRoot },
    });
  }

  /** Stops `pid` as soon as this process ends, even by `kill -9`. Killing the returned process calls that off. */
  stopWithThisProcess(pid: number): ChildProcess | undefined {
    return IS_WINDOWS
      ? undefined
      : spawn('sh', ['-c', 'read _; kill -INT "$1"', 'packwatch-postgres-guard', String(pid)], {
          stdio: ['pipe', 'ignore', 'ignore'],
          detached: true,
        });
  }

  dispose(): void {
    if (this.copy) rmSync(this.copy, { recursive: true, force: true });
  }
}
