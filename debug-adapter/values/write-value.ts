import { DWARF_REGISTERS } from '../../debug-info/activation';
import { bytesFromInteger, unsignedFromBytes } from '../../debug-info/byte-reader';
import { hex } from '../../pintos/kernel/layout';
import { UserError } from '../../pintos/user-error';
import type { FrameContext } from './frame-context';
import { placeOf, readBytes, storageSize, type Value } from './value';

const REGISTER_SIZE = 4;

interface Store {
  readonly location: Value['location'];
  readonly offset: number;
  readonly size: number;
}

/** The places that hold a value, low bytes first. A 64-bit number may live in two registers. */
function storesOf(value: Value): Store[] {
  const size = storageSize(value);
  const whole = { ...placeOf(value), size };
  if (whole.location.kind !== 'pieces' || size !== 2 * REGISTER_SIZE) return [whole];
  const half = { ...value, bits: { shift: 0, size: REGISTER_SIZE * 8 } };
  return [0, REGISTER_SIZE].map((offset) => ({
    ...placeOf({ ...half, offset: value.offset + offset }),
    size: REGISTER_SIZE,
  }));
}

export function isWritable(value: Value): boolean {
  return storesOf(value).every(
    ({ location, offset, size }) =>
      location.kind === 'memory' ||
      (location.kind === 'register' &&
        location.register < DWARF_REGISTERS.length &&
        offset >= 0 &&
        offset + size <= REGISTER_SIZE),
  );
}

/** Stores `bytes`, which have the value's type. Other bits of a bit field's bytes are kept. */
export function writeValue(value: Value, bytes: Uint8Array, frame: FrameContext): void {
  if (!isWritable(value)) {
    throw new UserError(
      'This value is not stored in memory or in a register here, so it cannot be changed. ' +
        'If the optimiser removed it, build with -O0.',
    );
  }
  if (value.bits) {
    bytes = replaceBits(readBytes(value, frame), bytes, value.bits.shift, value.bits.size);
  }
  for (const store of storesOf(value)) {
    writeStore(store, bytes.subarray(0, store.size), frame);
    bytes = bytes.subarray(store.size);
  }
}

function writeStore({ location, offset }: Store, bytes: Uint8Array, frame: FrameContext): void {
  if (location.kind === 'memory') {
    const address = (location.address + offset) >>> 0;
    if (frame.writeMemory(address, bytes)) return;
    throw new UserError(`Cannot write to ${hex(address)}: the memory is not mapped.`);
  }
  if (location.kind !== 'register') return;
  const name = DWARF_REGISTERS[location.register];
  const old = frame.register(name);
  if (old !== undefined) {
    const oldBytes = bytesFromInteger(BigInt(old), REGISTER_SIZE);
    const merged = replaceBits(oldBytes, bytes, offset * 8, bytes.length * 8);
    if (frame.setRegister(name, Number(unsignedFromBytes(merged)))) return;
  }
  throw new UserError(`Cannot change ${name} in this frame. Select the innermost frame.`);
}

function replaceBits(old: Uint8Array, bytes: Uint8Array, shift: number, size: number): Uint8Array {
  const mask = BigInt.asUintN(size, -1n) << BigInt(shift);
  const fresh = (unsignedFromBytes(bytes) << BigInt(shift)) & mask;
  return bytesFromInteger((unsignedFromBytes(old) & ~mask) | fresh, old.length);
}
