import { bare, type BaseType, type CType, sizeOf } from '../../debug-info/c-type';
import { typeName } from '../../debug-info/type-name';
import { UserError } from '../../pintos/user-error';
import {
  INT,
  isFloat,
  isScalar,
  isSigned,
  LONG_LONG,
  pointerTo,
  UNSIGNED,
  UNSIGNED_LONG_LONG,
} from '../values/built-in-types';
import type { FrameContext } from '../values/frame-context';
import {
  addressOf,
  floatValue,
  integerValue,
  placeOf,
  readFloat,
  readInteger,
  type Value,
} from '../values/value';
import { Unavailable } from '../../debug-info/dwarf/location';

export function addressValue(value: Value, target = value.type): Value {
  if (value.bits) throw new UserError('A bit field has no address.');
  const address = addressOf(value);
  if (address !== undefined) return integerValue(pointerTo(target), address);
  const { location } = placeOf(value);
  if (location.kind === 'unavailable') throw new Unavailable(location.reason);
  const place = location.kind === 'register' ? 'in a register' : 'not in memory';
  throw new UserError(`The value is ${place}, so it has no address.`);
}

/** An array or a function becomes a pointer wherever C wants a value. */
export function decay(value: Value): Value {
  const type = bare(value.type);
  if (type.kind === 'function') return addressValue(value);
  if (type.kind !== 'array') return value;
  if (value.location.kind === 'value') {
    throw new UserError(
      'A string in quotes has no address. Compare strings with strcmp(a, "b") == 0.',
    );
  }
  return addressValue(value, type.element);
}

export function scalar(value: Value): Value {
  const decayed = decay(value);
  if (isScalar(decayed.type)) return decayed;
  throw new UserError(`A number or a pointer is needed here, not "${typeName(value.type)}".`);
}

export function numberOf(value: Value, frame: FrameContext): number {
  return isFloat(value.type) ? readFloat(value, frame) : Number(readInteger(value, frame));
}

export function isTrue(value: Value, frame: FrameContext): boolean {
  return numberOf(scalar(value), frame) !== 0;
}

/** The integer promotions (C11 6.3.1.1). */
export function promoted({ type, bits }: Value): BaseType {
  const inner = bare(type);
  if (inner.kind === 'base' && inner.encoding === 'float') return inner;
  const width = bits?.size ?? (sizeOf(type) ?? 0) * 8;
  if (width > 32) return isSigned(type) ? LONG_LONG : UNSIGNED_LONG_LONG;
  // Enumerators are ints, whatever the compiler stores their enumeration in.
  const fitsInt =
    inner.kind === 'enum' && inner.enumerators.every(({ value }) => value < 2n ** 31n);
  return width < 32 || isSigned(type) || fitsInt ? INT : UNSIGNED;
}

/** The usual arithmetic conversions (C11 6.3.1.8). */
export function commonType(left: Value, right: Value): BaseType {
  const rank = (type: BaseType): number =>
    isFloat(type) ? 100 + type.size : type.size * 2 + Number(!isSigned(type));
  const [a, b] = [promoted(left), promoted(right)];
  return rank(a) >= rank(b) ? a : b;
}

export function cast(value: Value, type: CType, frame: FrameContext): Value {
  const target = bare(type);
  if (target.kind === 'void') return integerValue(type, 0);
  if (!isScalar(target)) {
    // As in GDB, an object in memory can be seen as any structure or array.
    if (!value.bits && addressOf(value) !== undefined && bare(value.type).kind !== 'pointer') {
      return { ...value, type };
    }
    const name = typeName(type);
    throw new UserError(
      `Cannot cast to "${name}". For the object at an address, cast to a pointer.`,
    );
  }
  const source = scalar(value);
  if (isFloat(target)) return floatValue(type, numberOf(source, frame));
  if (target.kind === 'base' && target.encoding === 'bool') {
    return integerValue(type, Number(isTrue(source, frame)));
  }
  if (!isFloat(source.type)) {
    return integerValue(type, readInteger(source, frame));
  }
  const number = readFloat(source, frame);
  if (!Number.isFinite(number)) throw new UserError(`${number} has no integer value.`);
  return integerValue(type, Math.trunc(number));
}
