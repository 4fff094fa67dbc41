import type { CType } from '../../debug-info/c-type';
import { cached } from '../../debug-info/collections';
import type { DebugInfo } from '../../debug-info/debug-info';
import { DW_AT, DW_TAG } from '../../debug-info/dwarf/constants';
import type { Entry } from '../../debug-info/dwarf/entry';
import { Scope } from '../../debug-info/dwarf/scope';
import { Variable } from '../../debug-info/dwarf/variable';
import { pathEndsWith } from '../../debug-info/recorded-path';
import { PAGE_SIZE, PHYS_BASE, THREAD_MAGIC } from '../../pintos/kernel/layout';
import { UserError } from '../../pintos/user-error';
import {
  BOOL,
  CODE,
  INT,
  STANDARD_TYPEDEFS,
  UNSIGNED,
  UNSIGNED_CHAR,
  VOID_POINTER,
} from '../values/built-in-types';
import type { FrameContext } from '../values/frame-context';
import { detached, integerValue, type Value, valueAt, variableValue } from '../values/value';

const MAX_SEARCHED_CALLERS = 200;

/** Macros leave no trace in debug information. These are the same in every Pintos. */
export const CONSTANTS: ReadonlyMap<string, Value> = new Map([
  ['NULL', integerValue(VOID_POINTER, 0)],
  ['true', integerValue(BOOL, 1)],
  ['false', integerValue(BOOL, 0)],
  ['PHYS_BASE', integerValue(VOID_POINTER, PHYS_BASE)],
  ['PGSIZE', integerValue(INT, PAGE_SIZE)],
  ['PGBITS', integerValue(INT, Math.log2(PAGE_SIZE))],
  ['PGMASK', integerValue(UNSIGNED, PAGE_SIZE - 1)],
  ['THREAD_MAGIC', integerValue(UNSIGNED, THREAD_MAGIC)],
]);

/** What a name means at one place in the code. */
type Meaning = (frame: FrameContext) => Value;

/** A breakpoint condition asks for the same names at the same place, again and again. */
const meanings = new WeakMap<DebugInfo, Map<string, Meaning | undefined>>();

function meaningIn(
  info: DebugInfo,
  name: string,
  pc: number | undefined,
  inlineDepth: number,
): Meaning | undefined {
  const known = cached(meanings, info, () => new Map<string, Meaning | undefined>());
  return cached(known, `${name} ${pc} ${inlineDepth}`, () => {
    const near = pc === undefined ? undefined : nearbyMeaning(info, name, pc, inlineDepth);
    return near ?? globalMeaning(info, name, pc);
  });
}

function ofVariable(variable: Variable | undefined, info: DebugInfo): Meaning | undefined {
  return variable && ((frame) => variableValue(variable, frame, info));
}

function ofDefinitions(entries: readonly Entry[], info: DebugInfo): Meaning | undefined {
  const data = entries.find(
    (entry) => entry.tag === DW_TAG.variable && !entry.flag(DW_AT.declaration),
  );
  if (data) return ofVariable(Variable.of(data), info);
  const code = entries.find(
    (entry) => entry.tag === DW_TAG.subprogram && entry.ranges().length > 0,
  );
  return code && (() => valueAt(Scope.of(code).type, Scope.of(code).entry));
}

/** A local, or something that the file around `pc` defines. */
function nearbyMeaning(
  info: DebugInfo,
  name: string,
  pc: number,
  inlineDepth: number,
): Meaning | undefined {
  const local = info.variablesAt(pc, inlineDepth).findLast((variable) => variable.name === name);
  if (local) return ofVariable(local, info);
  const entries = info.dwarf.unitsByAddress.get(pc)?.names.get(name) ?? [];
  const isEnumerator =
    entries.some((entry) => entry.tag === DW_TAG.enumerator) ||
    info.scopesAt(pc).some((scope) => scope.localDefinition(DW_TAG.enumerator, name));
  return isEnumerator ? enumeratorMeaning(info, name, pc) : ofDefinitions(entries, info);
}

function enumeratorMeaning(info: DebugInfo, name: string, pc?: number): Meaning | undefined {
  const enumerator = info.enumerator(name, pc);
  return enumerator && (() => integerValue(enumerator.type, enumerator.value));
}

function globalMeaning(info: DebugInfo, name: string, pc: number | undefined): Meaning | undefined {
  const variable = info.global(name);
  const symbol = info.elf.symbols.function(name) ?? info.elf.symbols.object(name);
  const isCode = symbol !== undefined && info.elf.containsCode(symbol.address);
  if (variable && (variable.external || !isCode || !symbol.global))
    return ofVariable(variable, info);
  if (!symbol) return enumeratorMeaning(info, name, pc);
  if (isCode) {
    const described = info.functionAt(symbol.address);
    const type = described?.entry === symbol.address ? described.type : CODE;
    return () => valueAt(type, symbol.address);
  }
  // Defined in assembly or by the linker, with no type: a word if it has that size, else bytes.
  const bytes: CType = { kind: 'array', element: UNSIGNED_CHAR, count: symbol.size || undefined };
  return () => valueAt(symbol.size === UNSIGNED.size ? UNSIGNED : bytes, symbol.address);
}

/** By C's rules first; then any file's statics; then the other program in the address space. */
export function findName(name: string, frame: FrameContext): Value | undefined {
  for (const [index, info] of frame.modules.entries()) {
    const meaning = meaningIn(info, name, index === 0 ? frame.pc : undefined, frame.inlineDepth);
    if (meaning) return meaning(frame);
    if (CONSTANTS.has(name)) break;
  }
  return CONSTANTS.get(name);
}

/** `file.c::name`, or `function::name` for a static local or a local of a calling frame. */
export function findScopedName(scope: string, name: string, frame: FrameContext): Value {
  if (/\.\w+$/.test(scope)) {
    const isFile = (path: string): boolean => pathEndsWith(path, scope.replace(/^(\.\.?\/)+/, ''));
    for (const info of frame.modules) {
      const entries = info.dwarf.units
        .filter((unit) => isFile(unit.path))
        .flatMap((unit) => unit.names.get(name) ?? []);
      const meaning = ofDefinitions(entries, info) ?? ofVariable(info.global(name, scope), info);
      if (meaning) return meaning(frame);
    }
    throw new UserError(`No file ${scope} defines "${name}".`);
  }
  const value = staticLocal(scope, name, frame) ?? callersLocal(scope, name, frame);
  if (value) return value;
  throw new UserError(`No function ${scope} in this call stack has a variable "${name}" in scope.`);
}

function staticLocal(owner: string, name: string, frame: FrameContext): Value | undefined {
  const variablesIn = (scope: Scope): Variable[] => [
    ...scope.variables,
    ...scope.children.filter(({ kind }) => kind === 'block').flatMap(variablesIn),
  ];
  for (const info of frame.modules) {
    const variable = info
      .functionsNamed(owner)
      .flatMap(variablesIn)
      .find((one) => one.name === name && one.address !== undefined);
    if (variable) return variableValue(variable, frame, info);
  }
  return undefined;
}

function callersLocal(owner: string, name: string, start: FrameContext): Value | undefined {
  let frame: FrameContext | undefined = start;
  for (let count = 0; frame?.modules.length && count < MAX_SEARCHED_CALLERS; count++) {
    const [info] = frame.modules;
    const depth = info.framesAt(frame.pc).findIndex((source) => source.name === owner);
    const variables = depth < 0 ? [] : info.variablesAt(frame.pc, depth);
    const variable = variables.findLast((one) => one.name === name);
    if (variable) {
      const value = variableValue(variable, frame, info);
      return frame === start ? value : detached(value, frame);
    }
    frame = frame.caller();
  }
  return undefined;
}

export function isTypeName(name: string, frame: FrameContext): boolean {
  const [info] = frame.modules;
  if (info?.variablesAt(frame.pc, frame.inlineDepth).some((one) => one.name === name)) return false;
  return (
    STANDARD_TYPEDEFS.has(name) ||
    (frame.modules.some((module) => module.findType('typedef', name, frame.pc)) &&
      !findName(name, frame))
  );
}
