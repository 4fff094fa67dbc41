import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { DiskError } from '../../pintos/disk/disk-error';
import { INSTALL_ROOT } from '../../pintos/install-root';
import { UserError } from '../../pintos/user-error';
import type { Operations, Reply, Request } from './disk-operations';

interface Waiter {
  resolve(result: unknown): void;
  reject(error: Error): void;
}

/** Calls the disk worker, which starts when it is first needed. */
export class DiskWorkerClient {
  private worker?: Worker;
  private readonly waiting = new Map<number, Waiter>();
  private nextId = 0;

  call<Name extends keyof Operations>(
    operation: Name,
    ...args: Parameters<Operations[Name]>
  ): Promise<Awaited<ReturnType<Operations[Name]>>> {
    const request: Request = { id: this.nextId++, operation, args };
    return new Promise((resolve, reject) => {
      this.waiting.set(request.id, { resolve, reject });
      (this.worker ??= this.start()).postMessage(request);
    });
  }

  dispose(): void {
    void this.worker?.terminate();
  }

  private start(): Worker {
    const worker = new Worker(join(INSTALL_ROOT, 'dist', 'disk.worker.cjs'));
    worker.on('message', ({ id, result, error }: Reply) => {
      const waiter = this.waiting.get(id);
      this.waiting.delete(id);
      if (error) waiter?.reject(revive(error));
      else waiter?.resolve(result);
    });
    worker.on('error', (error: Error) => {
      this.worker = undefined;
      for (const waiter of this.waiting.values()) waiter.reject(error);
      this.waiting.clear();
    });
    return worker;
  }
}

function revive({ message, forUser, problem, stack }: NonNullable<Reply['error']>): Error {
  if (problem) return new DiskError(problem, message);
  return forUser ? new UserError(message) : Object.assign(new Error(message), { stack });
}
