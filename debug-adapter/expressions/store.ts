import { asStruct, bare, sizeOf } from '../../debug-info/c-type';
import { typeName } from '../../debug-info/type-name';
import { UserError } from '../../pintos/user-error';
import { isByte, isScalar } from '../values/built-in-types';
import type { FrameContext } from '../values/frame-context';
import { MAX_COPIED_BYTES, readBytes, type Value } from '../values/value';
import { writeValue } from '../values/write-value';
import { cast } from './conversions';

/** C's assignment, and a string into an array of characters as well. */
export function store(target: Value, source: Value, frame: FrameContext): void {
  const type = bare(target.type);
  const sourceType = bare(source.type);
  const isString = sourceType.kind === 'array' && source.location.kind === 'value';
  if (isString && type.kind === 'array' && isByte(type.element)) {
    const bytes = readBytes(source, frame);
    if (bytes.length > (type.count ?? 0)) {
      const sizes = `needs ${bytes.length} bytes, and the array has ${type.count ?? 'an unknown number'}`;
      throw new UserError(`The string ${sizes}.`);
    }
    return writeValue({ ...target, type: sourceType }, bytes, frame);
  }
  if (isScalar(type) && !isString) {
    return writeValue(target, readBytes(cast(source, type, frame), frame), frame);
  }
  const size = sizeOf(type) ?? Infinity;
  const isSameStruct = asStruct(type) && asStruct(sourceType)?.name === asStruct(type)?.name;
  if (isSameStruct && size === sizeOf(sourceType) && size <= MAX_COPIED_BYTES) {
    return writeValue(target, readBytes(source, frame), frame);
  }
  throw new UserError(`Cannot store "${typeName(source.type)}" in "${typeName(target.type)}".`);
}
