import { fstatSync, statSync } from 'node:fs';
import { STDIN, tell } from '../command-io';

const CTRL_A = 0x01;
const CTRL_C = 0x03;
const MAX_PIPED_BYTES = 1 << 20;
/** How long a pipe may take to close and still count as a script. */
const SCRIPT_WAIT_MS = 1000;

/** Standard input as the guest's console: a terminal's keys, or the bytes of a file or pipe. */
export class ConsoleInput {
  readonly isTerminal = !readsNothing() && process.stdin.isTTY === true;
  /** Whether somebody may yet type, so that the guest's waiting should take real time. */
  isLive = false;
  private opened?: Promise<void>;
  private afterCtrlA = false;

  constructor(
    private readonly type: (bytes: Uint8Array) => void,
    private readonly stop: (signal?: NodeJS.Signals) => void,
  ) {}

  /** The guest stands still until this resolves, so a script arrives at the same step each time. */
  open(): Promise<void> {
    return (this.opened ??= this.isTerminal ? this.openTerminal() : this.openStream());
  }

  close(): void {
    if (this.opened && this.isTerminal) process.stdin.setRawMode(false);
  }

  private openTerminal(): Promise<void> {
    this.isLive = true;
    process.stdin.setRawMode(true);
    process.stdin.on('data', (keys: Buffer) => keys.forEach((key) => this.press(key)));
    process.stdin.on('error', () => this.stop('SIGHUP'));
    return Promise.resolve();
  }

  /** Ctrl-A X is QEMU's way out. Ctrl-A before any other key sends that key, even Ctrl-C. */
  private press(key: number): void {
    const isEscaped = this.afterCtrlA;
    this.afterCtrlA = !isEscaped && key === CTRL_A;
    if (isEscaped && /x/i.test(String.fromCharCode(key))) this.stop();
    else if (!isEscaped && key === CTRL_C) this.stop('SIGINT');
    else if (!this.afterCtrlA) this.type(Uint8Array.of(key));
  }

  private async openStream(): Promise<void> {
    if (readsNothing()) return;
    const script: Buffer[] = [];
    let room = MAX_PIPED_BYTES;
    process.stdin.on('error', () => {});
    process.stdin.on('data', (chunk: Buffer) => {
      const bytes = chunk.subarray(0, Math.max(0, room));
      if (this.isLive) this.type(bytes);
      else script.push(bytes);
      room -= chunk.length;
      if (room >= 0 || process.stdin.destroyed) return;
      tell('warning: only the first megabyte of standard input is typed');
      process.stdin.destroy();
    });
    this.isLive = await new Promise<boolean>((resolve) => {
      const timer = setTimeout(resolve, SCRIPT_WAIT_MS, true);
      const finish = (): void => {
        clearTimeout(timer);
        this.isLive = false;
        resolve(false);
      };
      process.stdin.once('end', finish).once('close', finish);
    });
    if (script.length > 0) this.type(Buffer.concat(script));
  }
}

/** Tests read from /dev/null, and so need not load the streams behind `process.stdin`. */
function readsNothing(): boolean {
  const input = fstatSync(STDIN);
  const nothing = statSync('/dev/null', { throwIfNoEntry: false });
  return input.isCharacterDevice() && input.rdev === nothing?.rdev;
}
