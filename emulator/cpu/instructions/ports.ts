import { Segment, SegmentField, Word } from '../../layout';
import type { PortSize } from '../../devices/board-host';
import type { Cpu } from '../cpu';
import { generalProtection } from '../exception';
import { type Handler, zeroExtend } from '../instruction';

const IO_MAP_BASE = 0x66;

/** Checks the I/O permission bitmap: Intel SDM volume 1, "Protected-Mode I/O". */
export function openPort(cpu: Cpu, number: number, size: number): number {
  const port = number & 0xffff;
  // A device may raise an interrupt, set an alarm or stop the machine.
  cpu.needsAttention = true;
  if (cpu.mayUseIo) return port;
  const base = cpu.segments.field(Segment.Task, SegmentField.Base);
  const limit = cpu.segments.field(Segment.Task, SegmentField.Limit) >>> 0;
  const readWord = (offset: number): number => {
    if (offset + 1 > limit) throw generalProtection();
    return cpu.mmu.readSystem((base + offset - 2) | 0) >>> 16;
  };
  const denied = readWord(readWord(IO_MAP_BASE) + (port >> 3)) >> (port & 7);
  if (denied & ((1 << size) - 1)) throw generalProtection();
  return port;
}

export const PORTS = {
  in(cpu, instruction): void {
    const { size } = instruction;
    const port = openPort(cpu, cpu.read(instruction, instruction.target, 2), size);
    cpu.setRegister(Word.Eax, size, cpu.bus.readPort(port, size as PortSize));
  },

  out(cpu, instruction): void {
    const { size } = instruction;
    const port = openPort(cpu, cpu.read(instruction, instruction.target, 2), size);
    cpu.bus.writePort(port, size as PortSize, zeroExtend(cpu.state[Word.Eax], size));
  },
} satisfies Record<string, Handler>;
