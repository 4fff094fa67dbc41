import iced from 'iced-x86';
import { Dice } from './dice';
import { dword, ECX, EDI, ESP, move, setFlags, store } from './encoding';
import { decode, drawInstruction, flagsRead, undefinedAfter } from './instruction';
import * as layout from './layout';
import { prepare } from './operands';

const ARITHMETIC_FLAGS = 0x8d5;
const DIRECTION_FLAG = 0x400;
const ZERO_FLAG = 0x40;
/** What each pair of condition codes reads. */
const CONDITION_FLAGS = [0x800, 0x1, 0x40, 0x41, 0x80, 0x4, 0x880, 0x8c0];

export interface ProgramShape {
  seed: number;
  cases: number;
  /** Random instructions and branches in each case. */
  length: number;
  /** How often each case's code is repeated. */
  rounds: number;
}

export interface Program {
  code: Uint8Array;
  /** Where each case starts and ends in the code. */
  cases: [number, number][];
}

class Generator {
  readonly code: number[] = [];
  /** Flags that nothing may read now, because processors may differ in them. */
  private open = 0;

  constructor(private readonly dice: Dice) {}

  private get address(): number {
    return layout.CASES + this.code.length;
  }

  emitCase({ length, rounds }: ProgramShape): void {
    const { dice, code } = this;
    code.push(0xcd, layout.BEGIN_CASE, ...store(layout.ROUNDS_LEFT, rounds));
    for (let register = 0; register <= EDI; register++) {
      code.push(...move(register, register === ESP ? layout.STACK : dice.word()));
    }
    this.emitNewFlags();
    const top = this.address;
    for (let count = 0; count < length; count++) this.emitPiece(length > 1);
    this.emitFlagsHash();
    if (rounds > 1) {
      code.push(0x83, 0x2d, ...dword(layout.ROUNDS_LEFT), 1); // sub $1, ROUNDS_LEFT
      code.push(0x74, 10, ...move(ESP, layout.STACK)); // jz past the jump
      code.push(0xe9, ...dword(top - this.address - 5));
    }
    code.push(0xcd, layout.END_CASE);
  }

  private emitPiece(branches: boolean): void {
    const choice = branches ? this.dice.below(20) : -1;
    if (choice === 0) this.emitNewFlags();
    else if (choice === 1) this.emitCall();
    else if (choice === 2) this.emitCountedBranch();
    else if (choice >= 3 && choice <= 6) this.emitConditionalBranch();
    else this.emitInstruction();
  }

  private emitNewFlags(): void {
    this.code.push(...setFlags(this.dice.below(0x1000) & (ARITHMETIC_FLAGS | DIRECTION_FLAG)));
    this.open = 0;
  }

  private emitInstruction(allowStack = true): void {
    for (;;) {
      const drawn = drawInstruction(this.dice);
      const usable =
        !(flagsRead(drawn) & this.open) &&
        (allowStack ||
          !(
            drawn.instruction.isStackInstruction ||
            drawn.instruction.memoryBase === iced.Register.ESP
          ));
      const setup = usable ? prepare(this.dice, drawn) : undefined;
      if (setup) {
        this.code.push(...setup);
        if (/^(Div|Idiv|Aam|Bound|Into)$/.test(drawn.name)) {
          this.code.push(...store(layout.RESUME, this.address + 10 + drawn.bytes.length));
        }
        // QEMU 7.2 spoils the other flags in cmpxchg8b, unless a jump has just settled them.
        if (drawn.name === 'Cmpxchg8b') this.code.push(0xeb, 0);
        this.code.push(...drawn.bytes);
        // An instruction that faults defines no flag.
        this.open = undefinedAfter(drawn, this.open) | (drawn.name === 'Aam' ? this.open : 0);
      }
      drawn.instruction.free();
      if (setup) return;
    }
  }

  /** Emits a forward branch with a displacement of `size` bytes, and an instruction to skip. */
  private emitSkip(opcode: number[], size: number): void {
    this.code.push(...opcode, ...dword(0).slice(0, size));
    const [from, open] = [this.code.length, this.open];
    this.emitInstruction();
    this.code.splice(from - size, size, ...dword(this.code.length - from).slice(0, size));
    this.open |= open;
  }

  private emitConditionalBranch(): void {
    const condition = this.dice.below(16);
    if (CONDITION_FLAGS[condition >> 1] & this.open) this.emitInstruction();
    else if (this.dice.oneIn(2)) this.emitSkip([0x70 + condition], 1);
    else this.emitSkip([0x0f, 0x80 + condition], 4);
  }

  /** loopne, loope, loop or jecxz, counting in CX or ECX. */
  private emitCountedBranch(): void {
    const { dice } = this;
    const opcode = this.open & ZERO_FLAG ? dice.pick([0xe2, 0xe3]) : 0xe0 + dice.below(4);
    if (dice.oneIn(2)) this.code.push(...move(ECX, dice.pick([0, 1, 0x10000, 0x10001])));
    this.emitSkip(dice.oneIn(3) ? [0x67, opcode] : [opcode], 1);
  }

  /** Jumps over a function of one instruction, then calls it directly or through a pointer. */
  private emitCall(): void {
    const { dice, code } = this;
    code.push(0xeb, 0);
    const [from, entry] = [code.length, this.address];
    this.emitInstruction(false);
    code.push(...(dice.oneIn(3) ? [0xc2, 4 * dice.below(3), 0] : [0xc3]));
    code[from - 1] = code.length - from;
    // Random stores may reach any part of the arena, so the return address is kept outside it.
    code.push(...move(ESP, layout.CALL_STACK));
    const register = dice.pick([0, 1, 2, 3, 5, 6, 7]);
    const form = dice.below(3);
    if (form === 0) code.push(0xe8, ...dword(entry - this.address - 5));
    else if (form === 1) code.push(...move(register, entry), 0xff, 0xd0 + register);
    else code.push(...store(layout.RESUME, entry), 0xff, 0x15, ...dword(layout.RESUME));
    code.push(0x8d, 0xa4, 0x24, ...dword(layout.STACK - layout.CALL_STACK)); // lea to the arena
  }

  private emitFlagsHash(): void {
    const defined = (ARITHMETIC_FLAGS | DIRECTION_FLAG) & ~this.open;
    this.code.push(
      ...[0x9c, 0x81, 0x24, 0x24, ...dword(defined)], // pushf; and $defined, (%esp)
      ...[0x87, 0x04, 0x24], // xchg %eax, (%esp)
      ...[0xc1, 0x05, ...dword(layout.FLAGS_HASH), 7], // roll $7, FLAGS_HASH
      ...[0x01, 0x05, ...dword(layout.FLAGS_HASH), 0x58], // add %eax, FLAGS_HASH; pop %eax
    );
  }
}

export function generateProgram(shape: ProgramShape): Program {
  const dice = new Dice(shape.seed);
  const generator = new Generator(dice);
  const { code } = generator;
  code.push(...dword(0), ...dword(0));
  while (code.length < layout.ARENA_BYTES) code.push(...dword(dice.word()));
  const cases = Array.from({ length: shape.cases }, (): [number, number] => {
    const start = code.length;
    generator.emitCase(shape);
    return [start, code.length];
  });
  code.push(0xcd, layout.FINISH);
  return { code: Uint8Array.from(code), cases };
}

export function disassembleCase({ code, cases }: Program, index: number): string {
  const [start, end] = cases[index];
  const formatter = new iced.Formatter(iced.FormatterSyntax.Gas);
  const lines: string[] = [];
  decode([...code.subarray(start, end)], (decoder) => {
    decoder.ip = BigInt(layout.CASES + start);
    for (const instruction of decoder.decodeAll()) {
      const at = Number(instruction.ip) - layout.CASES;
      const hex = Buffer.from(code.subarray(at, at + instruction.length)).toString('hex');
      lines.push(
        `${instruction.ip.toString(16)}  ${hex.padEnd(22)}${formatter.format(instruction)}`,
      );
    }
  });
  return lines.join('\n');
}
