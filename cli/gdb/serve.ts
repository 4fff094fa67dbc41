import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import type { Machine } from '../../emulator/machine';
import { Pacer } from '../../emulator/pacer';
import type { Ending } from '../../pintos/boot/ending';
import { messageOf, UserError } from '../../pintos/user-error';
import { Session } from './session';
import { Target } from './target';

const SLICE_STEPS = 2_000_000;
/** How often a machine that only input can wake is looked at. */
const IDLE_POLL_MS = 50;
/** How GDB opens. Anything else, such as a web page's HTTP request, is hung up on. */
const GDB_GREETING = /^[+$-]/;

export interface GdbOptions {
  /** 0 takes any free port. */
  port: number;
  /** Keeps guest time from passing faster than the host's. */
  paced: boolean;
  onListening?(port: number): void;
  /** Called after each slice of the run, so that the console is current when GDB shows a stop. */
  show?(): void;
  signal?: AbortSignal;
}

/** Waits for GDB on loopback, and runs the machine as it says. A kill by GDB is `cancelled`. */
export async function serveGdb(machine: Machine, options: GdbOptions): Promise<Ending> {
  const stub = new Stub(machine, options);
  const server = createServer({ noDelay: true }, (socket) => stub.accept(socket));
  await listen(server, options.port);
  try {
    options.onListening?.((server.address() as AddressInfo).port);
    return await stub.run();
  } finally {
    server.close();
    stub.hangUp();
  }
}

async function listen(server: Server, port: number): Promise<void> {
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    const taken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const cause = taken ? 'another program, perhaps an earlier pintos, has it' : messageOf(error);
    throw new UserError(
      `Cannot wait for GDB on port ${port}: ${cause}. Choose another with --gdb-port.`,
    );
  }
}

class Stub {
  private readonly target: Target;
  private readonly sockets = new Set<Socket>();
  private session: Session | undefined;
  private killed = false;
  private wake = (): void => {};

  constructor(
    private readonly machine: Machine,
    private readonly options: GdbOptions,
  ) {
    this.target = new Target(machine);
    options.signal?.addEventListener('abort', () => this.wake());
  }

  accept(socket: Socket): void {
    let session: Session | undefined;
    const leave = (): void => {
      if (!session || session !== this.session) return;
      this.session = undefined;
      this.target.removeAllPoints();
    };
    const link = {
      write: (text: string) => socket.writable && socket.write(text, 'latin1'),
      close: (kill: boolean) => {
        this.killed ||= kill;
        leave();
        socket.end();
      },
    };
    this.sockets.add(socket);
    socket.setEncoding('latin1');
    socket.on('error', () => socket.destroy());
    socket.on('close', () => {
      this.sockets.delete(socket);
      leave();
    });
    socket.on('data', (chunk: string) => {
      if (!session && !this.session && GDB_GREETING.test(chunk)) {
        session = this.session = new Session(this.target, link);
      }
      if (session && session === this.session) session.receive(chunk);
      else if (!session) socket.destroy();
      this.wake();
    });
  }

  hangUp(): void {
    for (const socket of this.sockets) socket.destroySoon();
  }

  async run(): Promise<Ending> {
    const { target, options } = this;
    const pacer = new Pacer(this.machine.clock, () => performance.now());
    while (!this.killed && !options.signal?.aborted) {
      if (target.isStopped()) {
        await this.sleep(Infinity);
        pacer.reset();
        continue;
      }
      const reason = target.advance(SLICE_STEPS, options.paced ? pacer.horizon() : Infinity);
      options.show?.();
      if (reason.kind === 'frozen' && !this.session) return reason;
      switch (reason.kind) {
        case 'limit':
        case 'requested':
        case 'waiting':
        case 'frozen':
          break;
        default:
          if (this.session?.reportEnd(reason) ?? true) return reason;
      }
      if (target.isStopped()) this.session?.reportStop();
      else if (reason.kind === 'waiting' || reason.kind === 'frozen')
        await this.sleep(IDLE_POLL_MS);
      else await this.sleep(options.paced ? pacer.delayMs() : 0);
    }
    return { kind: 'cancelled' };
  }

  /** Lets the sockets be served. Ends early when one has had something to say. */
  private sleep(ms: number): Promise<void> {
    return new Promise((resume) => {
      const timer = ms > 0 && ms < Infinity ? setTimeout(resume, ms) : undefined;
      if (ms === 0) setImmediate(resume);
      this.wake = () => {
        clearTimeout(timer);
        resume();
      };
    });
  }
}
