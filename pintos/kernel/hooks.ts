import type { RunningKernel } from './running-kernel';

interface Disposable {
  dispose(): void;
}

/** The observers that one watcher has on a kernel, to be removed together. */
export class Hooks {
  private readonly observers: Disposable[] = [];

  constructor(readonly kernel: RunningKernel) {}

  keep<T extends Disposable>(observer: T): T {
    this.observers.push(observer);
    return observer;
  }

  at(address: number, callback: () => void): void {
    this.keep(this.kernel.machine.onExecute(address, callback));
  }

  /** Calls back at a kernel function's first instruction. False if the kernel lacks it. */
  onEntry(name: string, callback: () => void): boolean {
    const address = this.kernel.functionAddress(name);
    if (address !== undefined) this.at(address, callback);
    return address !== undefined;
  }

  dispose(): void {
    for (const observer of this.observers.splice(0)) observer.dispose();
  }
}
