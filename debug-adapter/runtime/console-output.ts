import { isUtf8 } from 'node:buffer';

/** An editor cannot draw more than this, so a guest that prints faster is held back. */
const CHARACTERS_PER_MS = 256;
const BURST = 64 * 1024;

function sequenceLength(lead: number): number {
  return lead >= 0xf5 ? 1 : lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : lead >= 0xc2 ? 2 : 1;
}

/** Turns console bytes into text: UTF-8, also when split across writes, and Latin-1 otherwise. */
export class ConsoleDecoder {
  private partial: number[] = [];

  /** The text that this byte completes. */
  push(byte: number): string {
    const continues = this.partial.length > 0 && (byte & 0xc0) === 0x80;
    const broken = continues ? '' : this.finish();
    if (byte < 0x80) return broken + String.fromCharCode(byte);
    this.partial.push(byte);
    const whole = this.partial.length === sequenceLength(this.partial[0]);
    return whole ? broken + this.finish() : broken;
  }

  /** Gives up waiting for the rest of a character. */
  finish(): string {
    if (this.partial.length === 0) return '';
    const bytes = Buffer.from(this.partial.splice(0));
    return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
  }
}

/** Gathers the guest's text between slices, and says how long to wait after a flood. */
export class ConsoleOutput {
  /** Characters since power-on. */
  total = 0;
  private readonly decoder = new ConsoleDecoder();
  private pending = '';
  private drawnUntil = 0;

  constructor(private readonly send: (text: string) => void) {}

  write(byte: number): void {
    this.pending += this.decoder.push(byte);
  }

  flush(): void {
    if (this.pending === '') return;
    this.total += this.pending.length;
    this.charge(this.pending.length);
    this.send(this.pending);
    this.pending = '';
  }

  finish(): void {
    this.pending += this.decoder.finish();
    this.flush();
  }

  /** Counts text that reached the editor, the debugger's own included. */
  charge(characters: number): void {
    this.drawnUntil = Math.max(this.drawnUntil, performance.now()) + characters / CHARACTERS_PER_MS;
  }

  delayMs(): number {
    return Math.max(0, this.drawnUntil - performance.now() - BURST / CHARACTERS_PER_MS);
  }
}
