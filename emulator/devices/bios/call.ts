import type { BoardHost } from '../board-host';

export const [AX, CX, DX, BX, SP, SI, DI] = [0, 1, 2, 3, 4, 6, 7];

const CARRY = 0x01;
/** `int` pushed FLAGS, CS and IP. */
const SAVED_FLAGS_OFFSET = 4;

/** The registers and memory of the real-mode code that called the BIOS. */
export class BiosCall {
  constructor(readonly host: BoardHost) {}

  get ah(): number {
    return this.word(AX) >> 8;
  }

  set ah(value: number) {
    this.setWord(AX, (value << 8) | this.low(AX));
  }

  word(register: number): number {
    return this.host.cpu.general(register) & 0xffff;
  }

  low(register: number): number {
    return this.word(register) & 0xff;
  }

  setWord(register: number, value: number): void {
    const { cpu } = this.host;
    cpu.setGeneral(register, ((cpu.general(register) & ~0xffff) | (value & 0xffff)) >>> 0);
  }

  /** Copies from guest memory. What lies past the end of RAM reads as zeros. */
  read(segment: number, offset: number, length: number): DataView {
    const bytes = new Uint8Array(length);
    bytes.set(this.host.readPhysical(segment * 16 + offset, length));
    return new DataView(bytes.buffer);
  }

  write(segment: number, offset: number, bytes: Uint8Array): void {
    const address = segment * 16 + offset;
    if (address + bytes.length <= this.host.memoryBytes) this.host.writePhysical(address, bytes);
  }

  /** Sets the carry flag that `iret` will restore: the BIOS's sign of failure. */
  setCarry(carry: boolean): void {
    const { ss } = this.host.cpu;
    const offset = (this.word(SP) + SAVED_FLAGS_OFFSET) & 0xffff;
    const flags = this.read(ss, offset, 1).getUint8(0);
    this.write(ss, offset, Uint8Array.of(carry ? flags | CARRY : flags & ~CARRY));
  }
}
