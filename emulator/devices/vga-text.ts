import type { BoardHost } from './board-host';

const TEXT_MEMORY = 0xb8000;
const COLUMNS = 80;
const ROWS = 25;
const ROW_BYTES = COLUMNS * 2;
const GREY_ON_BLACK = 0x07;

const CRTC_REGISTERS = 0x19;
const START_ADDRESS = 0x0c;
const CURSOR_LOCATION = 0x0e;
const STATUS_RETRACE = 0x09;

const BELL = 0x07;
const BACKSPACE = 0x08;
const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const SPACE = 0x20;

/** The glyphs of code page 437 from 0x7f up. */
const UPPER_GLYPHS =
  '⌂ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐' +
  '└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■ ';

export interface VgaTextState {
  index: number;
  crtc: Uint8Array;
  status: number;
}

/** A VGA in 80 by 25 text mode. Its characters are in ordinary memory; this is the CRT controller. */
export class VgaText {
  private state: VgaTextState = { index: 0, crtc: new Uint8Array(CRTC_REGISTERS), status: 0 };

  constructor(private readonly memory: Pick<BoardHost, 'readPhysical' | 'writePhysical'>) {}

  get cursor(): { row: number; column: number } {
    const cell = this.word(CURSOR_LOCATION);
    return { row: Math.min(Math.floor(cell / COLUMNS), ROWS - 1), column: cell % COLUMNS };
  }

  moveCursor(row: number, column: number): void {
    const cell = row * COLUMNS + column;
    this.state.crtc[CURSOR_LOCATION] = cell >> 8;
    this.state.crtc[CURSOR_LOCATION + 1] = cell;
  }

  readCrtc(a0: number): number {
    const { index, crtc } = this.state;
    return a0 ? (crtc[index] ?? 0) : index;
  }

  writeCrtc(a0: number, value: number): void {
    const { state } = this;
    if (!a0) state.index = value;
    else if (state.index < CRTC_REGISTERS) state.crtc[state.index] = value;
  }

  /** Alternates, so that a wait for the start or the end of a retrace ends at once. */
  readInputStatus(): number {
    return (this.state.status ^= STATUS_RETRACE);
  }

  clear(): void {
    this.memory.writePhysical(TEXT_MEMORY, blankRows(ROWS));
    this.moveCursor(0, 0);
  }

  /** Prints as the BIOS does, wrapping and scrolling. */
  teletype(character: number): void {
    let { row, column } = this.cursor;
    if (character === CARRIAGE_RETURN) column = 0;
    else if (character === LINE_FEED) row++;
    else if (character === BACKSPACE) column = Math.max(0, column - 1);
    else if (character !== BELL) {
      const address = TEXT_MEMORY + row * ROW_BYTES + column * 2;
      this.memory.writePhysical(address, Uint8Array.of(character));
      column = (column + 1) % COLUMNS;
      if (column === 0) row++;
    }
    if (row === ROWS) this.scroll();
    this.moveCursor(Math.min(row, ROWS - 1), column);
  }

  /** What the screen shows, without trailing blanks. */
  text(): string {
    const start = TEXT_MEMORY + this.word(START_ADDRESS) * 2;
    const cells = this.memory.readPhysical(start, ROWS * ROW_BYTES);
    let text = '';
    for (let offset = 0; offset < cells.length; offset += 2) {
      text += glyph(cells[offset]);
      if ((offset + 2) % ROW_BYTES === 0) text += '\n';
    }
    return text.replace(/ +$/gm, '').trimEnd();
  }

  save(): VgaTextState {
    return { ...this.state, crtc: this.state.crtc.slice() };
  }

  restore(state: VgaTextState): void {
    this.state = { ...state, crtc: state.crtc.slice() };
  }

  private word(register: number): number {
    return (this.state.crtc[register] << 8) | this.state.crtc[register + 1];
  }

  private scroll(): void {
    const kept = this.memory.readPhysical(TEXT_MEMORY + ROW_BYTES, (ROWS - 1) * ROW_BYTES);
    this.memory.writePhysical(TEXT_MEMORY, kept);
    this.memory.writePhysical(TEXT_MEMORY + kept.length, blankRows(1));
  }
}

function blankRows(count: number): Uint8Array {
  return new Uint8Array(new Uint16Array(count * COLUMNS).fill((GREY_ON_BLACK << 8) | SPACE).buffer);
}

function glyph(code: number): string {
  if (code < SPACE) return ' ';
  return code < 0x7f ? String.fromCharCode(code) : UPPER_GLYPHS[code - 0x7f];
}
