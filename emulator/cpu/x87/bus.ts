/** What the floating-point unit needs from the processor. */
export interface FpuBus {
  /** May throw a guest fault. */
  read(address: number, length: number): Uint8Array;
  /** May throw a guest fault, and then writes nothing. */
  write(address: number, bytes: Uint8Array): void;
  eflags: number;
  setAx(value: number): void;
  invalidOpcode(): never;
}
