import type { Machine } from '../../emulator/machine';
import { print } from '../command-io';
import { scancodesFor } from './scancodes';

const CURSOR_HOME = '\x1b[H';
const ERASE_REST_OF_LINE = '\x1b[K';
const ERASE_REST_OF_SCREEN = '\x1b[J';

/** The console of `--no-serial`: the VGA screen and the keyboard. */
export class ScreenConsole {
  private readonly isTerminal = process.stdout.isTTY === true;
  private painted = '';

  constructor(private readonly machine: Machine) {}

  type(bytes: Uint8Array): void {
    this.machine.press(scancodesFor(bytes));
  }

  repaint(): void {
    if (!this.isTerminal) return;
    const text = this.text();
    if (text === this.painted) return;
    this.painted = text;
    print(CURSOR_HOME + text.replaceAll('\n', `${ERASE_REST_OF_LINE}\n`) + ERASE_REST_OF_SCREEN);
  }

  /** A file or a pipe gets only the last screen. */
  close(): void {
    this.repaint();
    print(this.isTerminal ? '\n' : `${this.text()}\n`);
  }

  private text(): string {
    return this.machine.board.screenText().trimEnd();
  }
}
