import { asStruct, type CType, namedMembers, offsetOf } from '../../debug-info/c-type';
import { typeName } from '../../debug-info/type-name';
import { UserError } from '../../pintos/user-error';

const MAX_LISTED_MEMBERS = 20;

export function memberOffset(type: CType, path: string): number {
  return offsetOf(type, path) ?? noSuchMember(type, path);
}

export function noSuchMember(type: CType, name: string): never {
  const struct = asStruct(type);
  if (!struct)
    throw new UserError(`"${typeName(type)}" is not a structure, so it has no "${name}".`);
  if (!struct.complete) throw new UserError(`"${typeName(type)}" is declared but never defined.`);
  const names = namedMembers(struct).map((member) => member.name);
  const listed =
    names.length > MAX_LISTED_MEMBERS ? [...names.slice(0, MAX_LISTED_MEMBERS), '…'] : names;
  throw new UserError(
    `"${typeName(type)}" has no member "${name}". It has ${listed.join(', ') || 'none'}.`,
  );
}
