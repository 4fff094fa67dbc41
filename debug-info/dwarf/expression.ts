import type { FrameState } from '../activation';
import { ByteReader, bytesFromInteger, unsignedFromBytes } from '../byte-reader';
import { ADDRESS_SIZE, DW_AT } from './constants';
import type { Entry } from './entry';
import { type Location, OPTIMIZED_OUT, type Piece, Unavailable } from './location';
import { CONSTANTS, DW_OP, GNU_OPERATIONS, soleRegister } from './operations';
import {
  calculate,
  convert,
  GENERIC,
  type StackType,
  stackType,
  type StackValue,
  stackValue,
} from './stack-value';
import type { Unit } from './unit';

/** Expressions can loop. */
const MAX_STEPS = 10_000;
const MAX_CALL_DEPTH = 16;

/** What an expression may ask for. An answer of undefined makes the value unavailable. */
export interface ExpressionHost {
  readonly state: FrameState;
  /** For messages. */
  readonly origin: string;
  /** Absent in unwind tables. */
  readonly unit?: Unit;
  frameBase?(): number | undefined;
  callFrameAddress?(): number | undefined;
  /** What a register, or the parameter that an entry declares, held when the function began. */
  entryValue?(parameter: number | Entry): number | undefined;
}

/** Evaluates a location description (DWARF 5, 2.6). */
export function evaluateLocation(
  expression: Uint8Array,
  host: ExpressionHost,
  initial?: number,
): Location {
  try {
    return new Evaluation(expression, host, initial).run();
  } catch (error) {
    if (error instanceof Unavailable) return { kind: 'unavailable', reason: error.reason };
    throw error;
  }
}

/** Evaluates an expression whose result is a 32-bit number (DWARF 5, 2.5). */
export function evaluateNumber(
  expression: Uint8Array,
  host: ExpressionHost,
  initial?: number,
): number | undefined {
  const location = evaluateLocation(expression, host, initial);
  if (location.kind === 'memory') return location.address;
  if (location.kind === 'register') return host.state.register(location.register);
  if (location.kind !== 'value') return undefined;
  return Number(unsignedFromBytes(location.bytes.subarray(0, ADDRESS_SIZE)));
}

function known<T>(value: T | undefined): T {
  if (value === undefined) throw new Unavailable();
  return value;
}

class Evaluation {
  private code: ByteReader;
  /** Where to go on when the DWARF procedures that were called have ended. */
  private readonly callers: ByteReader[] = [];
  private readonly stack: StackValue[] = [];
  private readonly pieces: Piece[] = [];
  /** Set once the current piece is known not to be in memory. */
  private location?: Location;
  /** Why the current piece cannot be known. It runs on with zeros, since later pieces may be. */
  private lost?: Unavailable;

  constructor(
    expression: Uint8Array,
    private readonly host: ExpressionHost,
    initial: number | undefined,
  ) {
    this.code = new ByteReader(expression, host.origin);
    if (initial !== undefined) this.push(initial);
  }

  run(): Location {
    for (let steps = 0; !this.code.atEnd || this.callers.length > 0; steps++) {
      if (steps === MAX_STEPS) throw this.lost ?? this.code.error('an expression never ends');
      if (this.code.atEnd) this.code = known(this.callers.pop());
      else {
        const operation = this.code.u8();
        this.execute(GNU_OPERATIONS.get(operation) ?? operation);
      }
    }
    return this.pieces.length > 0 ? { kind: 'pieces', pieces: this.pieces } : this.takeLocation();
  }

  private execute(operation: number): void {
    const { code, host, stack } = this;
    if (operation >= DW_OP.lit0 && operation <= DW_OP.breg31) {
      if (operation <= DW_OP.lit31) return this.push(operation - DW_OP.lit0);
      if (operation <= DW_OP.reg31) return this.inRegister(operation - DW_OP.reg0);
      return this.push(this.register(operation - DW_OP.breg0) + code.sleb());
    }
    switch (operation) {
      case DW_OP.regx:
        return this.inRegister(code.uleb());
      case DW_OP.bregx:
        return this.push(this.register(code.uleb()) + code.sleb());
      case DW_OP.fbreg:
        return this.push(this.orLost(host.frameBase?.()) + code.sleb());
      case DW_OP.call_frame_cfa:
        return this.push(this.orLost(host.callFrameAddress?.()));
      case DW_OP.addrx:
      case DW_OP.constx:
        return this.push(known(host.unit).indexedAddress(code.uleb()));
      case DW_OP.entry_value: {
        const register = soleRegister(code.bytes(code.uleb()));
        const value = register === undefined ? undefined : host.entryValue?.(register);
        return this.push(this.orLost(value));
      }
      case DW_OP.GNU_parameter_ref:
        return this.push(this.orLost(host.entryValue?.(this.entryInUnit(code.u32()))));
      case DW_OP.call2:
        return this.call(this.entryInUnit(code.u16()));
      case DW_OP.call4:
        return this.call(this.entryInUnit(code.u32()));
      case DW_OP.call_ref:
        return this.call(known(host.unit).dwarf.entryAt(code.u32()));
      case DW_OP.deref:
        return this.load(ADDRESS_SIZE, GENERIC);
      case DW_OP.deref_size:
        return this.load(code.u8(), GENERIC);
      case DW_OP.deref_type:
        return this.load(code.u8(), this.readType());
      case DW_OP.const_type: {
        const type = this.readType();
        return this.push(unsignedFromBytes(code.bytes(code.u8())), type);
      }
      case DW_OP.regval_type: {
        const [value, type] = [this.register(code.uleb()), this.readType()];
        if (type.size > ADDRESS_SIZE) throw new Unavailable();
        return this.push(value, type);
      }
      case DW_OP.convert:
        return void stack.push(convert(this.pop(), this.readType()));
      case DW_OP.reinterpret:
        return this.push(this.pop().bits, this.readType());
      case DW_OP.plus_uconst: {
        const { bits, type } = this.pop();
        return this.push(bits + BigInt(code.leb128(false)), type);
      }
      case DW_OP.dup:
        return this.pick(0);
      case DW_OP.over:
        return this.pick(1);
      case DW_OP.pick:
        return this.pick(code.u8());
      case DW_OP.drop:
        return void this.pop();
      case DW_OP.swap:
        return void stack.push(this.pop(), this.pop());
      case DW_OP.rot: {
        const [first, second, third] = [this.pop(), this.pop(), this.pop()];
        return void stack.push(first, third, second);
      }
      case DW_OP.skip:
      case DW_OP.bra: {
        const distance = code.s16();
        if (operation === DW_OP.skip || this.pop().bits !== 0n) code.offset += distance;
        return;
      }
      case DW_OP.implicit_value:
        this.location = { kind: 'value', bytes: code.bytes(code.uleb()) };
        return;
      case DW_OP.stack_value: {
        const { bits, type } = this.pop();
        this.location = { kind: 'value', bytes: bytesFromInteger(bits, type.size) };
        return;
      }
      case DW_OP.implicit_pointer: {
        const target = known(host.unit).dwarf.entryAt(code.u32());
        this.location = { kind: 'implicit-pointer', target, offset: code.sleb() };
        return;
      }
      case DW_OP.piece:
        return this.endPiece(code.uleb() * 8, 0);
      case DW_OP.bit_piece:
        return this.endPiece(code.uleb(), code.uleb());
      case DW_OP.nop:
      case DW_OP.GNU_uninit:
        return;
    }
    const constant = CONSTANTS.get(operation);
    if (constant) this.push(constant(code));
    else stack.push(known(calculate(operation, () => this.pop())));
  }

  private push(value: number | bigint, type = GENERIC): void {
    this.stack.push(stackValue(value, type));
  }

  private pop(): StackValue {
    const value = this.stack.pop();
    if (!value) throw this.code.error('an expression lacks an operand');
    return value;
  }

  private pick(depth: number): void {
    const value = this.stack.at(-1 - depth);
    if (!value) throw this.code.error('an expression lacks an operand');
    this.stack.push(value);
  }

  private popAddress(): number {
    return Number(BigInt.asUintN(32, this.pop().bits));
  }

  private register(number: number): number {
    return this.orLost(this.host.state.register(number));
  }

  private orLost(value: number | undefined): number {
    if (value === undefined) this.lost ??= new Unavailable();
    return value ?? 0;
  }

  /** A procedure with a location list, or in another unit, would need a context of its own. */
  private call(procedure: Entry): void {
    if (!procedure.has(DW_AT.location)) return;
    if (procedure.unit !== this.host.unit) throw new Unavailable();
    const code = new ByteReader(known(procedure.block(DW_AT.location)), this.host.origin);
    if (this.callers.push(this.code) > MAX_CALL_DEPTH) throw code.error('an expression never ends');
    this.code = code;
  }

  private inRegister(register: number): void {
    this.location = { kind: 'register', register };
  }

  private load(size: number, type: StackType): void {
    const address = this.popAddress();
    const bytes = this.host.state.readMemory(address, size);
    if (bytes.length < size) this.lost ??= Unavailable.memoryAt(address + bytes.length);
    this.push(unsignedFromBytes(bytes), type);
  }

  private entryInUnit(offset: number): Entry {
    const unit = known(this.host.unit);
    return unit.entryAt(unit.offset + offset);
  }

  private readType(): StackType {
    const offset = this.code.uleb();
    return offset === 0 ? GENERIC : stackType(this.entryInUnit(offset));
  }

  private endPiece(bitSize: number, bitOffset: number): void {
    this.pieces.push({ location: this.takeLocation(), bitSize, bitOffset });
  }

  private takeLocation(): Location {
    const { location, lost } = this;
    this.location = this.lost = undefined;
    if (lost) {
      this.stack.length = 0;
      return { kind: 'unavailable', reason: lost.reason };
    }
    if (location) return location;
    return this.stack.length > 0 ? { kind: 'memory', address: this.popAddress() } : OPTIMIZED_OUT;
  }
}
