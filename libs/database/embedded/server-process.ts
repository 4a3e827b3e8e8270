import { spawnSync } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';

function commandOf(pid: number): string {
  if (process.platform === 'linux') return readFileSync(`/proc/${pid}/cmdline`, 'utf8').replaceAll('\0', ' ');
  const [program, ...flags] =
    process.platform === 'win32'
      ? [
          'powershell',
          '-NoProfile',
          '-Command',
          `(Get-CimInstance Win32_Process -Filter 'ProcessId=${pid}').CommandLine`,
        ]
      : ['ps', '-ww', '-o', 'command=', '-p', String(pid)];
  const { stdout, error } = spawnSync(program, flags, { encoding: 'utf8' });
  if (error) throw error;
  return stdout;
}

/** Undefined where the system does not tell. */
function worksIn(pid: number, directory: string): boolean | undefined {
  try {
    const [own, wanted] = [statSync(`/proc/${pid}/cwd`), statSync(directory)];
    return own.dev === wanted.dev && own.ino === wanted.ino;
  } catch {
    return undefined;
  }
}

/** Whether a lock file's process id is still its server's. After a crash or a reboot it may be any program's, another Postgres's too. */
export function isServerOf(pid: number, directory: string, port: number): boolean {
  try {
    if (!(pid > 0)) return false;
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EPERM') return false;
  }
  try {
    const command = commandOf(pid);
    return (
      command.includes('postgres') &&
      (worksIn(pid, directory) ?? (new RegExp(`port=${port}\\b`).test(command) || command.includes(directory)))
    );
  } catch {
    // On Linux it has just ended. Elsewhere nothing tells, and two servers on one directory would be worse than none.
    return process.platform !== 'linux';
  }
}
