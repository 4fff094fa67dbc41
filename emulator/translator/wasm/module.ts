// WebAssembly 2.0, section 5.5.
import { Assembler, Op } from './assembler';

const MAGIC_AND_VERSION = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

const enum Section {
  Type = 1,
  Import = 2,
  Function = 3,
  Export = 7,
  Code = 10,
}

const enum Type {
  I32 = 0x7f,
  FunctionReference = 0x70,
  Function = 0x60,
}

const enum Kind {
  Function,
  Table,
  Memory,
}

/** The type of every function here: it takes one 32-bit value and returns one. */
export const FUNCTION_TYPE = 0;
export type WasmFunction = (argument: number) => number;

/** What a function may call: those of a table, and one more as number `CALLEE`. */
export interface Links {
  table: WebAssembly.Table;
  callee: WasmFunction;
}

export const CALLEE = 0;

/** A name of one letter. */
function name(letter: string): number[] {
  return [1, letter.charCodeAt(0)];
}

function section(id: Section, ...items: number[][]): number[] {
  const body = [items.length, ...items.flat()];
  return [id, body.length, ...body];
}

const NO_MINIMUM = [0, 0];
const MEMORY_IMPORT = [...name('e'), ...name('m'), Kind.Memory, ...NO_MINIMUM];
const CALLEE_IMPORT = [...name('e'), ...name('c'), Kind.Function, FUNCTION_TYPE];
const TABLE_IMPORT = [
  ...name('e'),
  ...name('t'),
  Kind.Table,
  Type.FunctionReference,
  ...NO_MINIMUM,
];

/** Imported functions take the first numbers. */
function preamble(ownNumber: number, ...imports: number[][]): number[] {
  return [
    ...MAGIC_AND_VERSION,
    ...section(Section.Type, [Type.Function, 1, Type.I32, 1, Type.I32]),
    ...section(Section.Import, ...imports),
    ...section(Section.Function, [FUNCTION_TYPE]),
    ...section(Section.Export, [...name('f'), Kind.Function, ownNumber]),
  ];
}

const UNLINKED = preamble(0, MEMORY_IMPORT);
const LINKED = preamble(CALLEE + 1, MEMORY_IMPORT, TABLE_IMPORT, CALLEE_IMPORT);

/** Makes a module of one function. Local 0 is its argument, and all locals are 32 bits wide. */
export function compileFunction(
  parts: readonly Assembler[],
  localCount: number,
  memory: WebAssembly.Memory,
  links?: Links,
): WasmFunction {
  const locals = [1, localCount - 1, Type.I32];
  const size = parts.reduce((sum, part) => sum + part.code.length, locals.length + 1);
  const header = new Assembler().unsigned(1).unsigned(size).code;
  const module = new Assembler().append(links ? LINKED : UNLINKED);
  module.op(Section.Code).unsigned(header.length + size);
  module.append(header).append(locals);
  for (const part of parts) module.append(part.code);
  const bytes = module.op(Op.End).code as Uint8Array<ArrayBuffer>;
  const imports = { e: { m: memory, ...(links && { t: links.table, c: links.callee }) } };
  return new WebAssembly.Instance(new WebAssembly.Module(bytes), imports).exports.f as WasmFunction;
}
