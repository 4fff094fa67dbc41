import type { Float } from './float';
import { decode, encode, EXTENDED } from './formats';
import { Rounder } from './rounder';
import { REGISTER_BYTES, type FpuState } from './state';
import { C1 } from './words';

/**
 * The register stack as one instruction sees it. Indexes count from the top, as in ST(i).
 * As under QEMU there are no stack faults: an empty register still gives its old contents, and a
 * push overwrites a full one. Berkeley's fp-syscall test pops what FSAVE has just emptied.
 */
export class Stack {
  readonly rounder: Rounder;

  constructor(readonly state: FpuState) {
    this.rounder = new Rounder(state.control);
  }

  /** Puts what the instruction raised in the status word. One that faults never gets here. */
  commit(): void {
    this.state.status = (this.state.status & ~C1) | this.rounder.raised;
  }

  isEmpty(index: number): boolean {
    return (this.state.empty & (1 << this.physical(index))) !== 0;
  }

  getBytes(index: number): Uint8Array {
    const start = this.physical(index) * REGISTER_BYTES;
    return this.state.registers.slice(start, start + REGISTER_BYTES);
  }

  setBytes(index: number, bytes: Uint8Array): void {
    this.state.registers.set(bytes, this.physical(index) * REGISTER_BYTES);
    this.state.empty &= ~(1 << this.physical(index));
  }

  pushBytes(bytes: Uint8Array): void {
    this.rotate(-1);
    this.setBytes(0, bytes);
  }

  get(index: number): Float {
    return decode(this.getBytes(index), EXTENDED);
  }

  set(index: number, value: Float): void {
    this.setBytes(index, encode(value, EXTENDED));
  }

  push(value: Float): void {
    this.pushBytes(encode(value, EXTENDED));
  }

  replaceAndPush(first: Float, second: Float): void {
    this.set(0, first);
    this.push(second);
  }

  pop(): void {
    this.free(0);
    this.rotate(1);
  }

  free(index: number): void {
    this.state.empty |= 1 << this.physical(index);
  }

  rotate(by: number): void {
    this.state.top = this.physical(by);
  }

  /** Sets those of C0, C2 and C3 that are in `mask`. C1 goes with the raised bits. */
  setConditions(mask: number, codes: number): void {
    this.state.status = (this.state.status & ~mask) | codes;
    this.rounder.raised |= codes & C1;
  }

  private physical(index: number): number {
    return (this.state.top + index) & 7;
  }
}
