import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ElfFile } from '../../debug-info/elf/elf-file';
import { INSTALL_ROOT } from '../install-root';

export const PROBE_NAME = 'probe';
export const PROBE_FOLDER: string = join(INSTALL_ROOT, 'pintos', 'lab-check', 'probe');

// These follow probe/probe.c.
export const NO_RESULT = 0x0badca11;
const CALL_SIZE = 16;
const MAX_CALLS = 1023;
const DATA_OFFSET = CALL_SIZE * (1 + MAX_CALLS);

let program: ElfFile | undefined;

export function probeProgram(): ElfFile {
  return (program ??= new ElfFile(readFileSync(join(PROBE_FOLDER, PROBE_NAME)), 'The probe'));
}

export function probeSymbol(name: 'script' | 'follow_script'): { address: number; size: number } {
  return probeProgram().symbols.named(name)[0];
}

/** The calls of one probe process and the memory that they point to, written as a rule goes along. */
export class Script {
  private readonly address = probeSymbol('script').address;
  private readonly image = Buffer.alloc(probeSymbol('script').size);
  private readonly strings = new Map<string, number>();
  private dataEnd = DATA_OFFSET;
  private callCount = 0;

  /** `onWrite` carries each change to the running probe. */
  constructor(private readonly onWrite: (address: number, bytes: Uint8Array) => void) {}

  addCall(number: number, args: (number | string)[]): void {
    const call = Buffer.alloc(CALL_SIZE);
    for (const [index, word] of [number, ...args].entries()) {
      call.writeInt32LE(typeof word === 'string' ? this.addString(word) : word | 0, 4 * index);
    }
    this.write(CALL_SIZE * ++this.callCount, call);
    call.writeInt32LE(this.callCount);
    this.write(0, call.subarray(0, 4));
  }

  /** Memory is never used twice, so the finished script can run again from its start. */
  addData(text: string): number {
    const offset = this.dataEnd;
    this.write(offset, Buffer.from(text, 'latin1'));
    this.dataEnd += text.length;
    return this.address + offset;
  }

  /** An executable that makes the same calls with nobody to prompt it. */
  toProgram(): Uint8Array {
    const { bytes, segments } = probeProgram();
    const copy = Uint8Array.from(bytes);
    const data = segments.filter(({ address }) => address <= this.address).at(-1)!;
    copy.set(this.image, data.fileOffset + this.address - data.address);
    return copy;
  }

  private addString(text: string): number {
    const address = this.strings.get(text) ?? this.addData(`${text}\0`);
    this.strings.set(text, address);
    return address;
  }

  private write(offset: number, bytes: Uint8Array): void {
    this.image.set(bytes, offset);
    this.onWrite(this.address + offset, bytes);
  }
}
