// Each repetition is one step, after which an interrupt or a fault may come. Where nothing can
// tell the difference, many steps are taken at once.
import { Page, Segment, Word } from '../../layout';
import type { PortSize } from '../../devices/board-host';
import { Flag } from '../control-bits';
import type { Cpu } from '../cpu';
import { type Handler, type Instruction, Repeat, zeroExtend } from '../instruction';
import { subtract } from './arithmetic';
import { openPort } from './ports';

interface StringOperation {
  pointers: readonly Word[];
  compares?: boolean;
  once: Handler;
  /** Moves at most `length` bytes upwards in flat memory, and returns how many it moved. */
  inBulk?: (cpu: Cpu, size: PortSize, length: number) => number;
}

function pointer(cpu: Cpu, instruction: Instruction, register: Word, write: boolean): number {
  const offset = zeroExtend(cpu.state[register], instruction.addressSize) | 0;
  const segment = register === Word.Edi ? Segment.Es : instruction.segment;
  return cpu.segments.linear(segment, offset, instruction.size, write);
}

function load(cpu: Cpu, instruction: Instruction, register: Word): number {
  return cpu.mmu.read(pointer(cpu, instruction, register, false), instruction.size);
}

function store(cpu: Cpu, instruction: Instruction, value: number): void {
  cpu.mmu.write(pointer(cpu, instruction, Word.Edi, true), instruction.size, value);
}

/** The host's bytes that ESI or EDI points at, unless the page needs the slow path. */
function direct(cpu: Cpu, register: Word, length: number): Uint8Array | undefined {
  const host = cpu.mmu.directAddress(cpu.state[register], length, register === Word.Edi);
  return host < 0 ? undefined : cpu.mmu.memory.bytes.subarray(host, host + length);
}

function repeatInBulk(cpu: Cpu, instruction: Instruction, operation: StringOperation): number {
  const { state } = cpu;
  const { size, segment } = instruction;
  if (!operation.inBulk || !cpu.segments.flat || segment >= Segment.Fs) return 0;
  if (instruction.addressSize !== 4 || state[Word.ControlFlags] & Flag.Direction) return 0;
  let count = Math.min(state[Word.Ecx] >>> 0, state[Word.Budget]);
  for (const register of operation.pointers) {
    count = Math.min(count, Math.floor((Page.Size - (state[register] & Page.OffsetMask)) / size));
  }
  return count < 2 ? 0 : operation.inBulk(cpu, size as PortSize, count * size) / size;
}

function stringHandler(operation: StringOperation): Handler {
  return (cpu, instruction) => {
    const { state } = cpu;
    const { addressSize, repeat } = instruction;
    const repeats = repeat !== Repeat.None;
    if (repeats && cpu.register(Word.Ecx, addressSize) === 0) return;
    let done = repeats ? repeatInBulk(cpu, instruction, operation) : 0;
    if (done === 0) {
      operation.once(cpu, instruction);
      done = 1;
    }
    const distance = done * instruction.size * (state[Word.ControlFlags] & Flag.Direction ? -1 : 1);
    for (const register of operation.pointers) {
      cpu.setRegister(register, addressSize, state[register] + distance);
    }
    if (!repeats) return;
    cpu.setRegister(Word.Ecx, addressSize, state[Word.Ecx] - done);
    state[Word.Budget] -= done - 1;
    const decided =
      operation.compares && (state[Word.Result] === 0) !== (repeat === Repeat.WhileEqual);
    state[Word.Repeating] = decided || cpu.register(Word.Ecx, addressSize) === 0 ? 0 : 1;
    if (state[Word.Repeating]) cpu.nextEip = state[Word.Eip];
  };
}

export const STRINGS = {
  movs: stringHandler({
    pointers: [Word.Esi, Word.Edi],
    once: (cpu, instruction) => store(cpu, instruction, load(cpu, instruction, Word.Esi)),
    inBulk(cpu, _size, length): number {
      const from = direct(cpu, Word.Esi, length);
      const to = direct(cpu, Word.Edi, length);
      if (!from || !to) return 0;
      const ahead = to.byteOffset - from.byteOffset;
      if (ahead > 0 && ahead < length) return 0;
      to.set(from);
      return length;
    },
  }),

  stos: stringHandler({
    pointers: [Word.Edi],
    once: (cpu, instruction) => store(cpu, instruction, cpu.state[Word.Eax]),
    inBulk(cpu, size, length): number {
      const to = direct(cpu, Word.Edi, length);
      if (!to) return 0;
      for (let at = 0; at < size; at++) to[at] = cpu.state[Word.Eax] >> (at * 8);
      for (let filled: number = size; filled < length; filled *= 2)
        to.copyWithin(filled, 0, filled);
      return length;
    },
  }),

  lods: stringHandler({
    pointers: [Word.Esi],
    once(cpu, instruction): void {
      cpu.setRegister(Word.Eax, instruction.size, load(cpu, instruction, Word.Esi));
    },
  }),

  cmps: stringHandler({
    pointers: [Word.Esi, Word.Edi],
    compares: true,
    once(cpu, instruction): void {
      const left = load(cpu, instruction, Word.Esi);
      subtract(cpu.state, left, load(cpu, instruction, Word.Edi), instruction.size);
    },
  }),

  scas: stringHandler({
    pointers: [Word.Edi],
    compares: true,
    once(cpu, instruction): void {
      const { size } = instruction;
      subtract(cpu.state, cpu.register(Word.Eax, size), load(cpu, instruction, Word.Edi), size);
    },
  }),

  ins: stringHandler({
    pointers: [Word.Edi],
    once(cpu, instruction): void {
      const size = instruction.size as PortSize;
      const port = openPort(cpu, cpu.state[Word.Edx], size);
      // A fault after the port was read would lose the data.
      cpu.mmu.prepareWrite(pointer(cpu, instruction, Word.Edi, true), size);
      store(cpu, instruction, cpu.bus.readPort(port, size));
    },
    inBulk(cpu, size, length): number {
      const port = openPort(cpu, cpu.state[Word.Edx], size);
      const to = direct(cpu, Word.Edi, length);
      return to ? cpu.bus.readPortBlock(port, size, to) : 0;
    },
  }),

  outs: stringHandler({
    pointers: [Word.Esi],
    once(cpu, instruction): void {
      const size = instruction.size as PortSize;
      const port = openPort(cpu, cpu.state[Word.Edx], size);
      cpu.bus.writePort(port, size, zeroExtend(load(cpu, instruction, Word.Esi), size));
    },
    inBulk(cpu, size, length): number {
      const port = openPort(cpu, cpu.state[Word.Edx], size);
      const from = direct(cpu, Word.Esi, length);
      return from ? cpu.bus.writePortBlock(port, size, from) : 0;
    },
  }),
} satisfies Record<string, Handler>;
