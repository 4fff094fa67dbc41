// Draws one instruction: random bytes, kept if iced-x86 says that they are an integer instruction
// of the Pentium Pro that ring 3 may run. No table of ours decides what is tested.
import iced from 'iced-x86';
import type { Dice } from './dice';
import { dword } from './encoding';

const { CpuidFeature, FlowControl, Mnemonic, OpAccess, Register, RflagsBits } = iced;

const FEATURES = 'INTEL8086 INTEL186 INTEL286 INTEL386 INTEL486 CMOV CX8 MULTIBYTENOP PAUSE'
  .split(' ')
  .map((name) => CpuidFeature[name]);
/** System instructions have directed tests. Popf is made with a safe value, as a sequence. */
const LEFT_OUT = /^(Popf|Wait|Lar|Lsl|Ver|S[gil]dt|Str$|Smsw|Arpl|Reservednop)/;
const PREFIXES = [0x26, 0x2e, 0x36, 0x3e, 0x64, 0x65, 0x66, 0x67, 0xf0, 0xf2, 0xf3];
const EXTRA_PREFIXES = [...PREFIXES, 0x67, 0x67, 0xf3];
/** Opcodes whose reg field picks among several instructions are drawn more often. */
const GROUPS = [0x80, 0x81, 0x83, 0xc0, 0xc1, 0xd0, 0xd1, 0xd2, 0xd3, 0xf6, 0xf7, 0xfe, 0xff];
/** So are the two-byte opcodes that compute, which the 48 conditional ones would drown. */
const TWO_BYTE = [
  0xa3, 0xa4, 0xa5, 0xab, 0xac, 0xad, 0xaf, 0xb0, 0xb1, 0xb3, 0xba, 0xbb, 0xc1, 0xc7,
];

const infoFactory = new iced.InstructionInfoFactory();

export interface Drawn {
  bytes: number[];
  name: string;
  instruction: iced.Instruction;
  displacement: { offset: number; size: number };
}

export function decode(bytes: number[], use: (decoder: iced.Decoder) => void): void {
  const decoder = new iced.Decoder(32, Uint8Array.from(bytes), iced.DecoderOptions.None);
  use(decoder);
  decoder.free();
}

export function drawInstruction(dice: Dice): Drawn {
  for (;;) {
    const bytes = drawBytes(dice);
    let drawn: Drawn | undefined;
    decode(bytes, (decoder) => {
      const instruction = decoder.decode();
      if (!isWanted(instruction)) return instruction.free();
      const offsets = decoder.getConstantOffsets(instruction);
      const displacement = { offset: offsets.displacementOffset, size: offsets.displacementSize };
      if (offsets.immediateSize > 0 && dice.oneIn(2)) {
        const immediate = dword(dice.word()).slice(0, offsets.immediateSize);
        bytes.splice(offsets.immediateOffset, immediate.length, ...immediate);
      }
      offsets.free();
      bytes.length = instruction.length;
      instruction.free();
      decode(bytes, (again) => {
        const final = again.decode();
        drawn = { bytes, name: Mnemonic[final.mnemonic], instruction: final, displacement };
      });
    });
    if (drawn) return drawn;
  }
}

function drawBytes(dice: Dice): number[] {
  const bytes = dice.oneIn(4) ? [0x66] : [];
  while (dice.oneIn(4)) bytes.push(dice.pick(EXTRA_PREFIXES));
  const opcode = dice.pick([
    [dice.below(256)],
    [dice.below(256)],
    [dice.below(256)],
    [dice.pick(GROUPS)],
    [0x0f, dice.below(256)],
    [0x0f, dice.oneIn(2) ? dice.below(256) : dice.pick(TWO_BYTE)],
  ]);
  const modrm = dice.below(256) | (dice.oneIn(3) ? 0xc0 : 0);
  return [...bytes, ...opcode, modrm, ...dice.bytes(10)];
}

function isWanted(instruction: iced.Instruction): boolean {
  if (instruction.isInvalid || instruction.isPrivileged) return false;
  const name = Mnemonic[instruction.mnemonic];
  if (instruction.flowControl !== FlowControl.Next && name !== 'Into') return false;
  if (LEFT_OUT.test(name)) return false;
  if (![...instruction.cpuidFeatures()].every((feature) => FEATURES.includes(feature)))
    return false;
  // QEMU lacks this undocumented twin of test.
  if (/_F[67]r1$/.test(iced.Code[instruction.code])) return false;
  // The result of a 16-bit bswap is undefined.
  if (instruction.code === iced.Code.Bswap_r16) return false;
  // So is the upper half of a pushed segment register.
  const isSegment = (register: number) => register >= Register.ES && register <= Register.GS;
  if (name === 'Push' && isSegment(instruction.op0Register)) return false;
  const info = infoFactory.info(instruction);
  const reads = [OpAccess.Read, OpAccess.CondRead, OpAccess.None, OpAccess.NoMemAccess];
  let wanted = true;
  for (let operand = 0; operand < instruction.opCount; operand++) {
    if (reads.includes(info.opAccess(operand))) continue;
    const register = instruction.opRegister(operand);
    const inMemory = instruction.opKind(operand) !== iced.OpKind.Register;
    if (inMemory ? instruction.segmentPrefix === Register.CS : isSegment(register)) wanted = false;
    if (!inMemory && (register === Register.ESP || register === Register.SP)) wanted = false;
  }
  info.free();
  return wanted && !/^L[defgs]s$/.test(name);
}

const FLAG_BITS = { CF: 0x1, PF: 0x4, AF: 0x10, ZF: 0x40, SF: 0x80, OF: 0x800 };

function toEflags(rflags: number): number {
  return Object.entries(FLAG_BITS).reduce(
    (flags, [name, bit]) => (rflags & RflagsBits[name] ? flags | bit : flags),
    0,
  );
}

export function flagsRead({ instruction }: Drawn): number {
  return toEflags(instruction.rflagsRead);
}

/** The flags whose value the manual leaves open after the instruction. */
export function undefinedAfter({ instruction, name }: Drawn, before: number): number {
  let open = toEflags(instruction.rflagsUndefined);
  const shifts = /^(S[ah][lr]d?|R[co][lr])$/.test(name);
  // A narrow shift by its width or more leaves the carry open.
  if (/^S(hl|al|hr)$/.test(name) && /_rm(8|16)_(CL|imm8)/.test(iced.Code[instruction.code])) {
    open |= FLAG_BITS.CF;
  }
  // A count of zero changes no flag.
  const repeats = instruction.hasRepPrefix || instruction.hasRepnePrefix;
  const mayDoNothing = shifts || (instruction.isStringInstruction && repeats);
  return (mayDoNothing ? before : before & ~toEflags(instruction.rflagsModified)) | open;
}
