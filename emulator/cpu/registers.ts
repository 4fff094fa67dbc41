import { Segment, SegmentField, Word } from '../layout';
import { Cr0, Flag } from './control-bits';
import type { Cpu } from './cpu';
import { setArithmeticFlags } from './flags';

/** The registers as a debugger sees them: by name, and unsigned. */
export class Registers {
  constructor(private readonly cpu: Cpu) {}

  /** In the order of the instruction set, which is also DWARF's. */
  general(number: number): number {
    return this.cpu.state[number] >>> 0;
  }

  setGeneral(number: number, value: number): void {
    this.cpu.state[number] = value;
  }

  get eax(): number {
    return this.cpu.state[Word.Eax] >>> 0;
  }
  set eax(value: number) {
    this.cpu.state[Word.Eax] = value;
  }

  get ecx(): number {
    return this.cpu.state[Word.Ecx] >>> 0;
  }
  set ecx(value: number) {
    this.cpu.state[Word.Ecx] = value;
  }

  get edx(): number {
    return this.cpu.state[Word.Edx] >>> 0;
  }
  set edx(value: number) {
    this.cpu.state[Word.Edx] = value;
  }

  get ebx(): number {
    return this.cpu.state[Word.Ebx] >>> 0;
  }
  set ebx(value: number) {
    this.cpu.state[Word.Ebx] = value;
  }

  get esp(): number {
    return this.cpu.state[Word.Esp] >>> 0;
  }
  set esp(value: number) {
    this.cpu.state[Word.Esp] = value;
  }

  get ebp(): number {
    return this.cpu.state[Word.Ebp] >>> 0;
  }
  set ebp(value: number) {
    this.cpu.state[Word.Ebp] = value;
  }

  get esi(): number {
    return this.cpu.state[Word.Esi] >>> 0;
  }
  set esi(value: number) {
    this.cpu.state[Word.Esi] = value;
  }

  get edi(): number {
    return this.cpu.state[Word.Edi] >>> 0;
  }
  set edi(value: number) {
    this.cpu.state[Word.Edi] = value;
  }

  get eip(): number {
    return this.cpu.state[Word.Eip] >>> 0;
  }
  set eip(value: number) {
    if (value !== this.eip) this.cpu.state[Word.Repeating] = 0;
    this.cpu.state[Word.Eip] = value;
  }

  get eflags(): number {
    return this.cpu.eflags >>> 0;
  }
  set eflags(value: number) {
    this.cpu.state[Word.ControlFlags] = value & (Flag.Unprivileged | Flag.Iopl | Flag.Interrupt);
    setArithmeticFlags(this.cpu.state, value);
  }

  get cs(): number {
    return this.cpu.segments.selector(Segment.Cs);
  }

  get ss(): number {
    return this.cpu.segments.selector(Segment.Ss);
  }

  get ds(): number {
    return this.cpu.segments.selector(Segment.Ds);
  }

  get es(): number {
    return this.cpu.segments.selector(Segment.Es);
  }

  get fs(): number {
    return this.cpu.segments.selector(Segment.Fs);
  }

  get gs(): number {
    return this.cpu.segments.selector(Segment.Gs);
  }

  get cr0(): number {
    return this.cpu.state[Word.Cr0] >>> 0;
  }

  get cr2(): number {
    return this.cpu.state[Word.Cr2] >>> 0;
  }

  get cr3(): number {
    return this.cpu.state[Word.Cr3] >>> 0;
  }

  get cr4(): number {
    return this.cpu.state[Word.Cr4] >>> 0;
  }

  get cpl(): number {
    return this.cpu.state[Word.Cpl] >>> 0;
  }

  get idtBase(): number {
    return this.cpu.state[Word.IdtBase] >>> 0;
  }

  get tssBase(): number {
    return this.cpu.segments.field(Segment.Task, SegmentField.Base) >>> 0;
  }

  /** EIP with the base of CS added, which differs from EIP in real mode. */
  get linearEip(): number {
    return (this.cpu.segments.field(Segment.Cs, SegmentField.Base) + this.eip) >>> 0;
  }

  get protectedMode(): boolean {
    return this.cpu.segments.protectedMode;
  }

  get paging(): boolean {
    return (this.cr0 & Cr0.Paging) !== 0;
  }
}
