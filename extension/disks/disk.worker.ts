// Disks can be large and may need a kernel booted, so none of it happens on the editor's thread.
import { parentPort } from 'node:worker_threads';
import { DiskError } from '../../pintos/disk/disk-error';
import { messageOf, UserError } from '../../pintos/user-error';
import { OPERATIONS, type Reply, type Request } from './disk-operations';

async function answer({ id, operation, args }: Request): Promise<Reply> {
  try {
    const run = OPERATIONS[operation] as (...args: unknown[]) => unknown;
    return { id, result: await run(...args) };
  } catch (error) {
    const problem = error instanceof DiskError ? error.problem : undefined;
    const stack = error instanceof Error ? error.stack : undefined;
    const forUser = error instanceof UserError;
    return { id, error: { message: messageOf(error), forUser, problem, stack } };
  }
}

parentPort?.on('message', (request: Request) => {
  void answer(request).then((reply) => parentPort?.postMessage(reply));
});
