import type * as Iced from 'iced-x86';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { DebugInfo } from '../../debug-info/debug-info';
import { INSTALL_ROOT } from '../../pintos/install-root';
import { hex, isKernelAddress } from '../../pintos/kernel/layout';
import type { RunningKernel } from '../../pintos/kernel/running-kernel';

export interface Instruction {
  /** Below 0 or above 4 GB for the filling before and after the address space. */
  address: number;
  /** Empty where there is nothing to read. */
  bytes: Uint8Array;
  text: string;
  module?: DebugInfo;
}

const MAX_LENGTH = 15;
/** How far back a symbol may start, for decoding from it to be worth while. */
const MAX_FUNCTION_BYTES = 1 << 16;
/** Without a symbol: decoding from this far back nearly always falls into step. */
const BLIND_RUN_UP = 64;
const ADDRESS_SPACE = 2 ** 32;

let library: { iced: typeof Iced; formatter: Iced.Formatter } | undefined;

/** Loaded at first use, since few sessions open the disassembly. */
function loadLibrary(): NonNullable<typeof library> {
  if (library) return library;
  const iced = createRequire(import.meta.url)(
    join(INSTALL_ROOT, 'dist', 'iced-x86'),
  ) as typeof Iced;
  const formatter = new iced.Formatter(iced.FormatterSyntax.Gas);
  formatter.uppercaseHex = false;
  formatter.branchLeadingZeros = false;
  formatter.firstOperandCharIndex = 7;
  return (library = { iced, formatter });
}

/** Reads one address space as instructions, in the AT&T syntax that Pintos is written in. */
export class Disassembler {
  constructor(
    private readonly kernel: RunningKernel,
    private readonly pageDirectory: number,
  ) {}

  /** Exactly `count` instructions, the first of them `skip` instructions from `address`. */
  list(address: number, skip: number, count: number): Instruction[] {
    const before = this.before(address, Math.max(0, -skip));
    const after: Instruction[] = [];
    for (let at = address; after.length < skip + count;) {
      const instruction = this.decode(at);
      after.push(instruction);
      at += instruction.bytes.length || 1;
    }
    return [...before, ...after].slice(Math.max(0, skip)).slice(0, count);
  }

  /** Instructions have no fixed length, so going back means decoding forwards from a known start. */
  private before(address: number, count: number): Instruction[] {
    let found: Instruction[] = [];
    for (let end = address; found.length < count; end = found[0].address) {
      const symbol = this.moduleAt(end - 1)?.elf.symbols.containing(end - 1);
      const known = symbol && end - symbol.address <= MAX_FUNCTION_BYTES;
      const run: Instruction[] = [];
      for (let at = known ? symbol.address : end - BLIND_RUN_UP; at < end;) {
        const instruction = this.decode(at, end - at);
        run.push(instruction);
        at += instruction.bytes.length || 1;
      }
      found = [...run, ...found];
    }
    return found.slice(found.length - count);
  }

  private decode(address: number, room = MAX_LENGTH): Instruction {
    const code = this.read(address, Math.min(room, MAX_LENGTH));
    if (code.length === 0) return { address, bytes: code, text: '??' };
    const { iced, formatter } = loadLibrary();
    const bits = this.kernel.machine.registers.protectedMode ? 32 : 16;
    const decoder = new iced.Decoder(bits, code, iced.DecoderOptions.None);
    decoder.ip = BigInt(address);
    const decoded = decoder.decode();
    const module = this.moduleAt(address);
    try {
      if (decoded.isInvalid) {
        return { address, bytes: code.subarray(0, 1), text: `.byte  ${hex(code[0], 2)}`, module };
      }
      const target = Number(decoded.nearBranchTarget);
      const label = target === 0 ? undefined : this.labelOf(target);
      const text = formatter.format(decoded) + (label ? ` <${label}>` : '');
      return { address, bytes: code.subarray(0, decoded.length), text, module };
    } finally {
      decoded.free();
      decoder.free();
    }
  }

  /** A page that is not loaded yet is read from the executable. */
  private read(address: number, length: number): Uint8Array {
    if (address < 0 || address >= ADDRESS_SPACE) return new Uint8Array();
    const bytes = this.kernel.machine.memory.read(address, length, this.pageDirectory);
    if (bytes.length === length || isKernelAddress(address)) return bytes;
    return this.moduleAt(address)?.elf.read(address, length) ?? bytes;
  }

  private labelOf(address: number): string | undefined {
    const symbol = this.moduleAt(address)?.elf.symbols.containing(address);
    if (!symbol) return undefined;
    return address === symbol.address ? symbol.name : `${symbol.name}+${address - symbol.address}`;
  }

  private moduleAt(address: number): DebugInfo | undefined {
    return this.kernel.moduleAt(address, this.pageDirectory);
  }
}
