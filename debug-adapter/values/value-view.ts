import { type ArrayType, asStruct, bare, namedMembers, sizeOf } from '../../debug-info/c-type';
import { ifAvailable } from '../../debug-info/dwarf/location';
import { typeName } from '../../debug-info/type-name';
import { assignTo } from '../expressions/evaluate';
import { isMapped } from './address-text';
import { isByte, isScalar } from './built-in-types';
import { collectionViews } from './collections/collection-views';
import { elementPath, memberPath, targetPath } from './expression-text';
import type { FrameContext } from './frame-context';
import { LARGEST_DECIMAL } from './number-text';
import { valueText } from './value-text';
import {
  addressOf,
  elementValue,
  memberValue,
  placeOf,
  readAddress,
  readMemberWord,
  storageSize,
  targetValue,
  type Value,
} from './value';
import type { Page, ValueFormat, VariableView } from './variable-view';
import { isWritable } from './write-value';

const MAX_PAGE_ELEMENTS = 1000;

/** A value, the name of its row, and an expression for it if there is one. */
export interface NamedValue {
  readonly name: string;
  readonly value: Value;
  readonly path: string | undefined;
}

type Children = (page: Page, format: ValueFormat) => VariableView[];

export function valueView(
  named: NamedValue,
  frame: FrameContext,
  format: ValueFormat,
): VariableView {
  const { name, value, path } = named;
  const type = bare(value.type);
  const address = addressOf(value);
  const size = storageSize(value);
  const children = childrenOf(named, frame);
  const isAssignable = isScalar(type) || (type.kind === 'array' && isByte(type.element));
  const assign = (expression: string): VariableView => {
    assignTo(value, expression, frame);
    return valueView(named, frame, format);
  };
  return {
    name,
    value: valueText(value, frame, format),
    type: typeName(value.type) + (value.bits ? ` : ${value.bits.size}` : ''),
    evaluateName: path,
    memoryReference:
      type.kind === 'pointer' ? ifAvailable(() => readAddress(value, frame)) || undefined : address,
    storage: address !== undefined && size > 0 ? { address, size } : undefined,
    indexedCount: children && type.kind === 'array' ? type.count : undefined,
    children: children && ((page = {}, wanted = format) => children(page, wanted)),
    assign: isAssignable && isWritable(value) ? assign : undefined,
  };
}

/** The members of a structure, exactly as declared. */
export function memberViews(
  { value, path }: NamedValue,
  frame: FrameContext,
  format: ValueFormat,
): VariableView[] {
  return namedMembers(value.type).map((member) => {
    const name = member.name ?? '';
    const inner = { name, value: memberValue(value, member), path: memberPath(path, name) };
    return valueView(inner, frame, readsBetterInHex(value, name, frame) ? { hex: true } : format);
  });
}

/** Magic numbers, and of an interrupt's registers the flags, selectors and addresses. */
function readsBetterInHex(owner: Value, member: string, frame: FrameContext): boolean {
  if (asStruct(owner.type)?.name !== 'intr_frame') return member === 'magic';
  if (/^(eflags|[c-gs]s|vec_no)$/.test(member)) return true;
  return (ifAvailable(() => readMemberWord(owner, member, frame)) ?? 0) > LARGEST_DECIMAL;
}

function isPresent(value: Value, frame: FrameContext): boolean {
  const address = addressOf(value);
  if (address !== undefined) return isMapped(address, frame);
  return placeOf(value).location.kind !== 'unavailable';
}

function childrenOf(named: NamedValue, frame: FrameContext): Children | undefined {
  const { value, path } = named;
  if (!isPresent(value, frame)) return undefined;
  const type = bare(value.type);
  if (type.kind === 'array') {
    if (!type.count) return undefined;
    return (page, format) => elementViews(named, type, page, frame, format);
  }
  if (asStruct(type)?.members.length) {
    return (_page, format) =>
      collectionViews(named, frame, format) ?? memberViews(named, frame, format);
  }
  if (type.kind !== 'pointer' || sizeOf(type.target) === undefined) return undefined;
  const target = ifAvailable(() => targetValue(value, type.target, frame));
  if (!target || !isPresent(target, frame)) return undefined;
  const name = /^\w+$/.test(named.name) ? `*${named.name}` : '*';
  const pointee = { name, value: target, path: targetPath(path) };
  if (asStruct(type.target)) return childrenOf(pointee, frame);
  return (_page, format) => [valueView(pointee, frame, format)];
}

function elementViews(
  { value, path }: NamedValue,
  { element, count = 0 }: ArrayType,
  page: Page,
  frame: FrameContext,
  format: ValueFormat,
): VariableView[] {
  const start = Math.max(0, page.start ?? 0);
  const wantedEnd = Math.min(count, page.count ? start + page.count : count);
  const end = Math.min(wantedEnd, start + MAX_PAGE_ELEMENTS);
  const views: VariableView[] = [];
  for (let index = start; index < end; index++) {
    const inner = elementValue(value, element, index);
    const named = { name: `[${index}]`, value: inner, path: elementPath(path, index) };
    views.push(valueView(named, frame, format));
  }
  if (end < wantedEnd) views.push({ name: '…', value: `<${wantedEnd - end} more elements>` });
  return views;
}
