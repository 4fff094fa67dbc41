import { ifAvailable } from '../../../debug-info/dwarf/location';
import { typeName } from '../../../debug-info/type-name';
import { hex } from '../../../pintos/kernel/layout';
import { addressPath } from '../expression-text';
import type { FrameContext } from '../frame-context';
import { memberViews, type NamedValue, valueView } from '../value-view';
import { addressOf, readMemberWord, valueAt } from '../value';
import type { ValueFormat, VariableView } from '../variable-view';
import type { Container, LinkName } from './containers';
import { isHash, walkHash } from './hash-walk';
import { inferContainer } from './infer-container';
import { listAddress, type ListWalk, walkList } from './list-walk';

const GROUP_SIZE = 100;

/** The rows under a list or a hash table; undefined for any other structure. */
export function collectionViews(
  named: NamedValue,
  frame: FrameContext,
  format: ValueFormat,
): VariableView[] | undefined {
  const { value } = named;
  const list = listAddress(value);
  const link: LinkName = list === undefined ? 'hash_elem' : 'list_elem';
  let walk: ListWalk | undefined;
  if (list !== undefined) walk = walkList(list, frame);
  else if (isHash(value)) walk = ifAvailable(() => walkHash(value, frame));
  if (!walk) return undefined;

  const { links, problem } = walk;
  const address = addressOf(value);
  const symbol = frame.modules
    .map(({ elf }) => elf.symbols.containing(address ?? 0))
    .find((one) => one?.address === address);
  const name = symbol?.name ?? /(\w+)\W*$/.exec(named.name)?.[1] ?? '';
  const hashFunction = ifAvailable(() => readMemberWord(value, 'hash', frame));
  const { containers, certain } = inferContainer(
    links,
    link,
    { name, address, hashFunction },
    frame,
  );

  const elementView = (index: number, wanted: ValueFormat): VariableView =>
    linkView(`[${index}]`, links[index], link, containers, frame, wanted);
  const rows = grouped(0, links.length, elementView, format);
  if (problem) rows.push({ name: '[problem]', value: `<${problem}>` });
  if (containers.length === 1) {
    const [{ type, member }] = containers;
    const basis = certain ? '' : ' (inferred)';
    rows.push({ name: '[element type]', value: `${typeName(type)}, by ${member}${basis}` });
  }
  rows.push({
    name: '[raw]',
    value: typeName(value.type),
    children: (_page, wanted = format) => memberViews(named, frame, wanted),
  });
  return rows;
}

/** A long collection opens a hundred elements at a time. */
function grouped(
  start: number,
  end: number,
  elementView: (index: number, format: ValueFormat) => VariableView,
  format: ValueFormat,
): VariableView[] {
  if (end - start <= GROUP_SIZE) {
    return Array.from({ length: end - start }, (_, index) => elementView(start + index, format));
  }
  return Array.from({ length: Math.ceil((end - start) / GROUP_SIZE) }, (_, group) => {
    const first = start + group * GROUP_SIZE;
    const last = Math.min(first + GROUP_SIZE, end) - 1;
    return {
      name: `[${first}..${last}]`,
      value: '',
      children: (_page, wanted = format) => grouped(first, last + 1, elementView, wanted),
    };
  });
}

function linkView(
  name: string,
  address: number,
  link: LinkName,
  containers: Container[],
  frame: FrameContext,
  format: ValueFormat,
): VariableView {
  const seenAs = (
    label: string,
    { type, offset }: Container,
    wanted: ValueFormat,
  ): VariableView => {
    const value = valueAt(type, address - offset);
    return valueView(
      { name: label, value, path: addressPath(type, addressOf(value)) },
      frame,
      wanted,
    );
  };
  if (containers.length === 1) return seenAs(name, containers[0], format);

  // The evidence does not decide, so the reader does.
  const readings = (wanted: ValueFormat): VariableView[] =>
    containers.map((one) => seenAs(`as ${typeName(one.type)}, by ${one.member}`, one, wanted));
  return {
    name,
    value: `${hex(address)} <in a structure of unknown type>`,
    type: `struct ${link} *`,
    evaluateName: `(struct ${link} *) ${hex(address)}`,
    memoryReference: address,
    children: containers.length > 0 ? (_page, wanted = format) => readings(wanted) : undefined,
  };
}
