import { type ChildProcess, spawn } from 'node:child_process';

const MAX_KEPT_OUTPUT = 4 * 1024 * 1024;
/** What a shell returns for a command that it cannot find. */
export const STATUS_NOT_FOUND = 127;

export interface ProcessOptions {
  onOutput?(text: string): void;
  signal?: AbortSignal;
  env?: NodeJS.ProcessEnv;
  input?: string;
  shell?: boolean;
}

export interface ProcessResult {
  status: number;
  /** Both streams, in the order of arrival. */
  output: string;
}

/** Runs a build tool. Rejects only if it was cancelled, and then all its children have ended. */
export function runProcess(
  command: string,
  args: string[],
  cwd: string,
  options: ProcessOptions = {},
): Promise<ProcessResult> {
  return new Promise((resolve, reject) => {
    options.signal?.throwIfAborted();
    const child = spawn(command, args, {
      cwd,
      shell: options.shell,
      detached: process.platform !== 'win32',
      windowsHide: true,
      // We read the tools' messages, so they must be the English ones.
      env: { ...process.env, LC_ALL: 'C', ...options.env },
    });
    endIfOrphaned(child);
    let output = '';
    const receive = (text: string): void => {
      if (output.length < MAX_KEPT_OUTPUT) output += text;
      options.onOutput?.(text);
    };
    const cancel = (): void => endWithChildren(child);
    options.signal?.addEventListener('abort', cancel);
    child.stdout.setEncoding('utf8').on('data', receive);
    child.stderr.setEncoding('utf8').on('data', receive);
    child.stdin.on('error', () => {}).end(options.input);
    child.on('error', (error) => receive(`${error.message}\n`));
    child.on('close', (code) => {
      options.signal?.removeEventListener('abort', cancel);
      if (options.signal?.aborted) reject(options.signal.reason as Error);
      else resolve({ status: child.pid === undefined ? STATUS_NOT_FOUND : (code ?? 1), output });
    });
  });
}

/** If we are killed outright, the watchman's input ends without a line, and it ends the group. */
export function endIfOrphaned(child: ChildProcess): void {
  if (child.pid === undefined || process.platform === 'win32') return;
  const script = 'read finished || kill -TERM -"$0"';
  const watchman = spawn('/bin/sh', ['-c', script, String(child.pid)], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  watchman.on('error', () => {});
  child.on('close', () => watchman.stdin.on('error', () => {}).end('\n'));
}

function endWithChildren({ pid }: ChildProcess): void {
  if (pid === undefined) return;
  if (process.platform === 'win32') {
    spawn('taskkill', ['/pid', String(pid), '/t', '/f'], { windowsHide: true });
    return;
  }
  try {
    process.kill(-pid, 'SIGTERM');
  } catch {
    // It ended by itself just now.
  }
}
