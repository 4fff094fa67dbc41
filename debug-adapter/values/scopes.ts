import { bare, type CType, VOID } from '../../debug-info/c-type';
import { DebugInfoError } from '../../debug-info/debug-info-error';
import type { DebugInfo } from '../../debug-info/debug-info';
import { ifAvailable } from '../../debug-info/dwarf/location';
import type { Variable } from '../../debug-info/dwarf/variable';
import { baseName } from '../../debug-info/recorded-path';
import { hex } from '../../pintos/kernel/layout';
import { addressText, isMapped, looksLikeText } from './address-text';
import { CHAR, CODE, isInteger, UNSIGNED } from './built-in-types';
import { addressPath } from './expression-text';
import { activationOf, type FrameContext } from './frame-context';
import { FREED_WORD } from './number-text';
import { flagNames, REGISTER_NAMES, registerValue } from './registers';
import { valueText } from './value-text';
import { valueView } from './value-view';
import { addressOf, readAddress, readWord, type Value, valueAt, variableValue } from './value';
import type { ValueFormat, VariableView } from './variable-view';

const MAX_ARGUMENTS = 256;

/** Parameters, then locals. */
export function localViews(frame: FrameContext, format: ValueFormat = {}): VariableView[] {
  const info = frame.modules.at(0);
  if (!info) return [];
  const variables = info.variablesAt(frame.pc, frame.inlineDepth).filter((one) => !one.artificial);
  return variables.map((variable) =>
    orProblem(variable.name, () => {
      const value = variableValue(variable, frame, info);
      if (variables.findLast(({ name }) => name === variable.name) !== variable) {
        const name = `${variable.name} (line ${variable.line})`;
        const path = addressPath(value.type, addressOf(value));
        return valueView({ name, value, path }, frame, format);
      }
      const view = valueView({ name: variable.name, value, path: variable.name }, frame, format);
      return {
        ...view,
        ...withEntryValue(view, variable, value, frame, info, format),
        ...asArgumentVector(variable, value, variables, frame, info, format),
      };
    }),
  );
}

/** What the frame's source file defines outside its functions. */
export function globalViews(frame: FrameContext, format: ValueFormat = {}): VariableView[] {
  const info = frame.modules.at(0);
  if (!info) return [];
  const locals = new Set(info.variablesAt(frame.pc, frame.inlineDepth).map(({ name }) => name));
  return info.globalsOfUnitAt(frame.pc).map((variable) => {
    const { name } = variable;
    const path = locals.has(name) ? `'${baseName(variable.die.unit.path)}'::${name}` : name;
    return orProblem(name, () =>
      valueView({ name, value: variableValue(variable, frame, info), path }, frame, format),
    );
  });
}

/** Registers are always shown in hexadecimal. */
export function registerViews(frame: FrameContext): VariableView[] {
  return REGISTER_NAMES.flatMap((name) => {
    const value = registerValue(name, frame);
    if (!value) return [];
    const describe = (word: number): string => {
      if (name === 'eflags') return `${hex(word)} [${flagNames(word).join(' ')}]`;
      if (name === 'eip') return addressText(word, CODE, frame);
      return /^(e..|cr2)$/.test(name) ? wordText(word, frame) : hex(word);
    };
    const view = valueView({ name, value, path: `$${name}` }, frame, { hex: true });
    return asWord(view, () => frame.register(name), describe, frame);
  });
}

/** An object of a known type, such as a `struct intr_frame`. */
export function objectView(
  frame: FrameContext,
  name: string,
  type: CType,
  address: number,
  format: ValueFormat = {},
): VariableView {
  const named = { name, value: valueAt(type, address), path: addressPath(type, address) };
  return orProblem(name, () => valueView(named, frame, format));
}

/** A word of unknown type, such as a stack slot, with whatever it seems to point to. */
export function wordView(frame: FrameContext, name: string, address: number): VariableView {
  const view = objectView(frame, name, UNSIGNED, address);
  const read = (): number | undefined => readWord(frame, address);
  return asWord(view, read, (word) => wordText(word, frame), frame);
}

function asWord(
  view: VariableView,
  read: () => number | undefined,
  describe: (word: number) => string,
  frame: FrameContext,
): VariableView {
  const word = read();
  if (word === undefined) return view;
  const { assign } = view;
  return {
    ...view,
    value: describe(word),
    memoryReference: isMapped(word, frame) ? word : view.storage?.address,
    assign: assign && ((expression) => asWord(assign(expression), read, describe, frame)),
  };
}

function wordText(word: number, frame: FrameContext): string {
  if (word !== FREED_WORD && (word === 0 || !isMapped(word, frame))) {
    return word < 10 ? hex(word) : `${hex(word)} (${word | 0})`;
  }
  const isFunction = frame.modules.some(({ elf }) => elf.containsCode(word));
  return addressText(word, isFunction ? CODE : looksLikeText(word, 1, frame) ? CHAR : VOID, frame);
}

/** A parameter that is gone may still be known as it was passed. That is said, never assumed. */
function withEntryValue(
  view: VariableView,
  variable: Variable,
  value: Value,
  frame: FrameContext,
  info: DebugInfo,
  format: ValueFormat,
): Partial<VariableView> {
  const isGone = value.location.kind === 'unavailable' || view.value === '<optimized out>';
  if (!variable.isParameter || !isGone) return {};
  const location = variable.locateAtEntry(activationOf(frame, info));
  if (location.kind === 'unavailable') return {};
  const passed = valueText({ ...value, location }, frame, format, 1);
  return { value: `${view.value} (was ${passed} on entry)` };
}

/** `argv` next to `argc` opens as that many strings. */
function asArgumentVector(
  { name }: Variable,
  value: Value,
  variables: Variable[],
  frame: FrameContext,
  info: DebugInfo,
  format: ValueFormat,
): Partial<VariableView> {
  const type = bare(value.type);
  const argc = variables.findLast((one) => one.name === 'argc' && isInteger(one.type));
  if (name !== 'argv' || type.kind !== 'pointer' || !argc) return {};
  const count = ifAvailable(() => readAddress(variableValue(argc, frame, info), frame));
  const address = ifAvailable(() => readAddress(value, frame));
  if (!count || count > MAX_ARGUMENTS || !address || !isMapped(address, frame)) return {};
  const array = valueAt({ kind: 'array', element: type.target, count }, address);
  return { children: valueView({ name, value: array, path: name }, frame, format).children };
}

/** Damaged debug information for one variable must not hide the others. */
function orProblem(name: string, make: () => VariableView): VariableView {
  try {
    return make();
  } catch (error) {
    if (error instanceof DebugInfoError) return { name, value: `<${error.message}>` };
    throw error;
  }
}
