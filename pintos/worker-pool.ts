import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { parentPort, Worker } from 'node:worker_threads';
import { INSTALL_ROOT } from './install-root';
import { UserError } from './user-error';

export interface PoolOptions<Job, Result> {
  /** Stops the workers at once. The promise then resolves, with the other jobs left undone. */
  signal?: AbortSignal;
  /** One for each core by default. */
  workers?: number;
  onStart?(job: Job, index: number): void;
  onResult(result: Result, job: Job, index: number): void;
}

type Reply<Result> = { result: Result } | { refusal: string };

/** Gives the jobs, in order, to workers that run the bundle of `NAME.worker.ts`. */
export async function runInWorkers<Job, Result>(
  name: string,
  jobs: readonly Job[],
  options: PoolOptions<Job, Result>,
): Promise<void> {
  const { signal } = options;
  if (signal?.aborted) return;
  const size = Math.min(jobs.length, options.workers ?? availableParallelism());
  const bundle = join(INSTALL_ROOT, 'dist', `${name}.worker.cjs`);
  const workers = Array.from({ length: size }, () => new Worker(bundle, { execArgv: [] }));
  let taken = 0;
  let ended = false;

  const keepBusy = (worker: Worker): Promise<void> =>
    new Promise((resolve, reject) => {
      let index = 0;
      const giveNext = (): void => {
        if (taken === jobs.length) return resolve();
        index = taken++;
        options.onStart?.(jobs[index], index);
        worker.postMessage(jobs[index]);
      };
      worker.on('error', reject);
      worker.on('exit', (status) => reject(new Error(`A worker ended with status ${status}.`)));
      worker.on('message', (reply: Reply<Result>) => {
        if (ended || signal?.aborted) return;
        try {
          if ('refusal' in reply) throw new UserError(reply.refusal);
          options.onResult(reply.result, jobs[index], index);
          giveNext();
        } catch (error) {
          reject(error);
        }
      });
      giveNext();
    });

  let onAbort = (): void => {};
  const aborted = new Promise<void>((resolve) => (onAbort = resolve));
  signal?.addEventListener('abort', onAbort);
  try {
    await Promise.race([Promise.all(workers.map(keepBusy)), aborted]);
  } finally {
    ended = true;
    signal?.removeEventListener('abort', onAbort);
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}

/** The whole body of a worker. A UserError ends the pool's work and reaches its caller. */
export function serveJobs<Job, Result>(work: (job: Job) => Promise<Result>): void {
  const answer = async (job: Job): Promise<Reply<Result>> => {
    try {
      return { result: await work(job) };
    } catch (error) {
      if (error instanceof UserError) return { refusal: error.message };
      throw error;
    }
  };
  parentPort?.on('message', (job: Job) => {
    void answer(job).then((reply) => parentPort?.postMessage(reply));
  });
}
