// The binary format of WebAssembly 2.0, section 5.4, as far as the translator needs it.

export const enum Op {
  Block = 0x02,
  Loop = 0x03,
  If = 0x04,
  Else = 0x05,
  End = 0x0b,
  Br = 0x0c,
  BrIf = 0x0d,
  BrTable = 0x0e,
  Return = 0x0f,
  Call = 0x10,
  CallIndirect = 0x11,
  Select = 0x1b,
  LocalGet = 0x20,
  LocalSet = 0x21,
  LocalTee = 0x22,
  Load = 0x28,
  Load8S = 0x2c,
  Load8U = 0x2d,
  Load16S = 0x2e,
  Load16U = 0x2f,
  Store = 0x36,
  Store8 = 0x3a,
  Store16 = 0x3b,
  Const = 0x41,
  Const64 = 0x42,
  Eqz = 0x45,
  Eq = 0x46,
  Ne = 0x47,
  LtS = 0x48,
  LtU = 0x49,
  GtS = 0x4a,
  GtU = 0x4b,
  LeS = 0x4c,
  LeU = 0x4d,
  GeS = 0x4e,
  GeU = 0x4f,
  Clz = 0x67,
  Ctz = 0x68,
  Add = 0x6a,
  Sub = 0x6b,
  Mul = 0x6c,
  DivS = 0x6d,
  DivU = 0x6e,
  And = 0x71,
  Or = 0x72,
  Xor = 0x73,
  Shl = 0x74,
  ShrS = 0x75,
  ShrU = 0x76,
  Rotl = 0x77,
  Rotr = 0x78,
  Mul64 = 0x7e,
  DivU64 = 0x80,
  Or64 = 0x84,
  Shl64 = 0x86,
  ShrU64 = 0x88,
  Wrap = 0xa7,
  WidenS = 0xac,
  WidenU = 0xad,
  Extend8 = 0xc0,
  Extend16 = 0xc1,
  Extended = 0xfc,
}

const enum ExtendedOp {
  MemoryCopy = 10,
  MemoryFill = 11,
}

const NO_RESULT = 0x40;
const PATCHABLE_BYTES = 5;

/** The nesting depth of a block or loop. */
export type Label = number;

/** Writes one function's instructions. Each method is named after the instruction it writes. */
export class Assembler {
  length = 0;
  private bytes = new Uint8Array(1024);
  private depth = 0;

  get code(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }

  op(byte: number): this {
    if (this.length === this.bytes.length) this.grow();
    this.bytes[this.length++] = byte;
    return this;
  }

  /** These three take locals below 128. */
  get(local: number): this {
    return this.pair(Op.LocalGet, local);
  }

  set(local: number): this {
    return this.pair(Op.LocalSet, local);
  }

  tee(local: number): this {
    return this.pair(Op.LocalTee, local);
  }

  const(value: number): this {
    let rest = value | 0;
    if (rest >= -64 && rest < 64) return this.pair(Op.Const, rest & 0x7f);
    this.op(Op.Const);
    for (; rest < -64 || rest >= 64; rest >>= 7) this.op((rest & 0x7f) | 0x80);
    return this.op(rest & 0x7f);
  }

  /** Applies an operator to the top of the stack and a constant. */
  with(operator: Op, value: number): this {
    return this.const(value).op(operator);
  }

  /** Shifts the 64-bit top of the stack by 32. */
  shiftHalf(operator: Op.Shl64 | Op.ShrU64): this {
    return this.pair(Op.Const64, 32).op(operator);
  }

  /** A load or a store, with a constant added to its address. */
  memory(operator: Op, offset: number): this {
    return this.pair(operator, 0).unsigned(offset);
  }

  store(size: number, offset: number): this {
    return this.memory(size === 4 ? Op.Store : size === 1 ? Op.Store8 : Op.Store16, offset);
  }

  /** Pushes one of the words at the start of the memory. */
  word(index: number): this {
    return this.const(0).memory(Op.Load, index * 4);
  }

  /** Stores the value that `push` pushes in one of those words. */
  setWord(index: number, push: () => unknown): this {
    this.const(0);
    push();
    return this.memory(Op.Store, index * 4);
  }

  memoryCopy(): this {
    return this.pair(Op.Extended, ExtendedOp.MemoryCopy).pair(0, 0);
  }

  memoryFill(): this {
    return this.pair(Op.Extended, ExtendedOp.MemoryFill).op(0);
  }

  /** Opens a construct, which `end` closes. */
  open(kind: Op.Block | Op.Loop | Op.If): Label {
    this.pair(kind, NO_RESULT);
    return ++this.depth;
  }

  end(): this {
    this.depth--;
    return this.op(Op.End);
  }

  br(label: Label): this {
    return this.op(Op.Br).unsigned(this.depth - label);
  }

  brIf(label: Label): this {
    return this.op(Op.BrIf).unsigned(this.depth - label);
  }

  /** An index past the end takes the first label. */
  brTable(labels: readonly Label[]): this {
    this.op(Op.BrTable).unsigned(labels.length);
    for (const label of [...labels, labels[0]]) this.unsigned(this.depth - label);
    return this;
  }

  /** Writes a constant whose value is given later, and returns its place for `patch`. */
  patchable(): number {
    this.op(Op.Const);
    for (let at = 0; at < PATCHABLE_BYTES; at++) this.op(0);
    return this.length - PATCHABLE_BYTES;
  }

  patch(place: number, value: number): void {
    for (let at = 0; at < PATCHABLE_BYTES; at++) {
      this.bytes[place + at] = ((value >> (7 * at)) & 0x7f) | (at < PATCHABLE_BYTES - 1 ? 0x80 : 0);
    }
  }

  unsigned(value: number): this {
    let rest = value;
    for (; rest >= 0x80; rest >>>= 7) this.op((rest & 0x7f) | 0x80);
    return this.op(rest);
  }

  append(bytes: ArrayLike<number>): this {
    return this.insert(this.length, bytes);
  }

  insert(place: number, bytes: ArrayLike<number>): this {
    while (this.length + bytes.length > this.bytes.length) this.grow();
    this.bytes.copyWithin(place + bytes.length, place, this.length).set(bytes, place);
    this.length += bytes.length;
    return this;
  }

  clear(): this {
    this.length = 0;
    return this;
  }

  private pair(first: number, second: number): this {
    if (this.length + 2 > this.bytes.length) this.grow();
    this.bytes[this.length] = first;
    this.bytes[this.length + 1] = second;
    this.length += 2;
    return this;
  }

  private grow(): void {
    const larger = new Uint8Array(this.bytes.length * 4);
    larger.set(this.bytes);
    this.bytes = larger;
  }
}
