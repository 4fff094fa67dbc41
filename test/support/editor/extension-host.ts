import type { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import type * as vscode from 'vscode';

export type HostAction<A, R> = (api: typeof vscode, argument: A) => R | Thenable<R>;

/** The test's end of a connection from the remote-control extension. */
export class ExtensionHost {
  private readonly waiting = new Map<number, (reply: { result?; error? }) => void>();
  private lastId = 0;

  constructor(private readonly socket: Socket) {
    socket.on('error', () => {});
    socket.on('close', () => {
      for (const answer of this.waiting.values()) answer({ error: 'The extension host ended.' });
    });
    createInterface({ input: socket })
      .on('error', () => {})
      .on('line', (line) => {
        const reply = JSON.parse(line);
        this.waiting.get(reply.id)?.(reply);
        this.waiting.delete(reply.id);
      });
  }

  evaluate<R, A>(action: HostAction<A, R>, argument?: A): Promise<R> {
    if (this.socket.destroyed) return Promise.reject(new Error('The extension host ended.'));
    const id = ++this.lastId;
    this.socket.write(`${JSON.stringify({ id, source: String(action), argument })}\n`);
    return new Promise((resolve, reject) => {
      this.waiting.set(id, ({ result, error }) =>
        error ? reject(new Error(error)) : resolve(result),
      );
    });
  }
}
