import type { FrameState } from './activation';
import {
  firstStatementOf,
  type LineBreakpoint,
  placeOnFunction,
  placeOnLine,
} from './breakpoint-places';
import { asStruct, type CType, type EnumType, type StructType } from './c-type';
import { cached } from './collections';
import { DW_AT, DW_TAG } from './dwarf/constants';
import { Dwarf } from './dwarf/dwarf';
import type { Entry } from './dwarf/entry';
import { Scope, type SourcePosition } from './dwarf/scope';
import { typeDefinedBy } from './dwarf/types';
import type { Unit } from './dwarf/unit';
import { Variable } from './dwarf/variable';
import type { ElfFile } from './elf/elf-file';
import type { LineRange } from './line-table';
import { pathEndsWith } from './recorded-path';
import { SourceLines } from './source-lines';
import type { FunctionCode } from './unwind/code-analysis';
import { Unwinder, type UnwoundFrame } from './unwind/unwinder';

const TYPE_TAGS = {
  struct: DW_TAG.structure_type,
  union: DW_TAG.union_type,
  enum: DW_TAG.enumeration_type,
  typedef: DW_TAG.typedef,
} as const;

/** GCC gives no size to its two-instruction helpers for position-independent code. */
const THUNK_SIZE = 4;

export type NamedTypeKind = keyof typeof TYPE_TAGS;

/** A function in the source's call stack. One machine frame holds several if calls were inlined. */
export interface SourceFrame extends SourcePosition {
  readonly name: string | undefined;
  readonly inlined: boolean;
  readonly scope?: Scope;
}

/**
 * Answers a debugger's questions about one program, reading only what each needs. Paths are as the
 * compiler recorded them: joined to its folder, normalised, with forward slashes.
 */
export class DebugInfo {
  readonly dwarf: Dwarf;
  readonly lines: SourceLines;
  private readonly unwinder: Unwinder;
  private readonly globalsByName = new Map<string, Variable[]>();

  constructor(readonly elf: ElfFile) {
    this.dwarf = new Dwarf(elf);
    this.lines = new SourceLines(this.dwarf);
    this.unwinder = new Unwinder(elf, (address) => this.codeAt(address));
  }

  sourceFiles(): string[] {
    return this.lines.files();
  }

  lineAt(address: number): LineRange | undefined {
    return this.lines.rangeAt(address);
  }

  isStatementStart(address: number): boolean {
    const range = this.lineAt(address);
    return range?.address === address && range.isStatement;
  }

  linesIn(start: number, end: number): LineRange[] {
    return this.lines.rangesIn(start, end);
  }

  /** The lines that can take a breakpoint, in order. */
  codeLines(file: string): number[] {
    return [...new Set(this.lines.statementsOf(file).map((row) => row.line))].sort((a, b) => a - b);
  }

  /** One address for each function or inlined copy that has code for the line. */
  breakpointAt(file: string, line: number): LineBreakpoint | undefined {
    return placeOnLine(this, file, line);
  }

  functionBreakpoints(name: string): number[] {
    return placeOnFunction(this, name);
  }

  afterPrologue(entry: number): number {
    const owner = this.functionAt(entry);
    return (owner?.entry === entry ? firstStatementOf(this, owner)?.address : undefined) ?? entry;
  }

  /** Every function and inlined copy with this name that has code. */
  functionsNamed(name: string): Scope[] {
    return this.dwarf.units
      .filter((unit) => unit.names.has(name))
      .flatMap((unit) => unit.entriesTagged(DW_TAG.subprogram, DW_TAG.inlined_subroutine))
      .filter((entry) => entry.name === name)
      .map((entry) => Scope.of(entry))
      .filter((scope) => scope.ranges.length > 0);
  }

  /** The function that was really called, whatever is inlined in it. */
  functionAt(address: number): Scope | undefined {
    const entry = this.dwarf.unitsByAddress.get(address)?.functionAt(address);
    return entry && Scope.of(entry);
  }

  /** All scopes around an address, outermost first. */
  scopesAt(address: number): Scope[] {
    return this.functionAt(address)?.pathTo(address) ?? [];
  }

  /** Innermost first, and never empty. */
  framesAt(pc: number): SourceFrame[] {
    const range = this.lineAt(pc);
    let position: SourcePosition = { file: range?.file, line: range?.line, column: range?.column };
    const frames: SourceFrame[] = [];
    for (const scope of this.scopesAt(pc).reverse()) {
      if (scope.kind === 'block') continue;
      frames.push({ name: scope.name, inlined: scope.kind === 'inlined', scope, ...position });
      position = scope.callPosition;
    }
    if (frames.length > 0) return frames;
    return [{ name: this.elf.symbols.containing(pc)?.name, inlined: false, ...position }];
  }

  /** The function `framesAt(pc)[inlineDepth]` and its blocks around `pc`, outermost first. */
  scopesOfFrame(pc: number, inlineDepth: number): Scope[] {
    const scopes = this.scopesAt(pc);
    const starts = scopes.flatMap((scope, index) => (scope.kind === 'block' ? [] : index));
    const frame = starts.length - 1 - inlineDepth;
    return frame < 0 ? [] : scopes.slice(starts[frame], starts.at(frame + 1));
  }

  /** Parameters, then locals from the outermost block inwards. */
  variablesAt(pc: number, inlineDepth = 0): Variable[] {
    return this.scopesOfFrame(pc, inlineDepth).flatMap((scope) => scope.variables);
  }

  /** The global and file-static variables with this name. */
  globalsNamed(name: string): readonly Variable[] {
    return cached(this.globalsByName, name, () =>
      Array.from(this.dwarf.definitions(DW_TAG.variable, name), (entry) => Variable.of(entry)),
    );
  }

  /** `file` is the end of a path. Without it, a global variable wins over a static one. */
  global(name: string, file?: string): Variable | undefined {
    const { symbols } = this.elf;
    if (file === undefined && symbols.named(name).length === 1) {
      // The only one of its name: no need to read the units after it.
      const entry = this.dwarf.definitions(DW_TAG.variable, name).next().value;
      if (entry && Variable.of(entry).address === symbols.object(name)?.address)
        return Variable.of(entry);
    }
    const all = this.globalsNamed(name);
    if (file === undefined) return all.find((variable) => variable.external) ?? all.at(0);
    return all.find((one) => pathEndsWith(one.die.unit.path, file) || pathEndsWith(one.file, file));
  }

  /** The variables that the source file around `pc` defines outside its functions. */
  globalsOfUnitAt(pc: number): Variable[] {
    const unit = this.dwarf.unitsByAddress.get(pc);
    return unit ? globalsOf(unit) : [];
  }

  struct(name: string): StructType | undefined {
    const type = this.findType('struct', name);
    return type && asStruct(type);
  }

  /** With `pc`, the definition that the code there sees comes first. */
  findType(kind: NamedTypeKind, name: string, pc?: number): CType | undefined {
    const entry = this.definition(TYPE_TAGS[kind], name, pc);
    return entry && typeDefinedBy(entry);
  }

  enumerator(name: string, pc?: number): { value: bigint; type: EnumType } | undefined {
    const enumeration = this.definition(DW_TAG.enumerator, name, pc)?.parent;
    const type = enumeration && typeDefinedBy(enumeration);
    if (type?.kind !== 'enum') return undefined;
    const value = type.enumerators.find((enumerator) => enumerator.name === name)?.value;
    return value === undefined ? undefined : { value, type };
  }

  /** Undefined in assembly files, which have no unwind tables and follow no convention. */
  unwind(pc: number, state: FrameState): UnwoundFrame | undefined {
    return this.unwinder.unwind(pc, state);
  }

  callFrameAddress(pc: number, state: FrameState): number | undefined {
    return this.unwinder.callFrameAddress(pc, state);
  }

  /** The compiled function around an address, also in a program without debug information. */
  codeAt(address: number): FunctionCode | undefined {
    const described = this.functionAt(address);
    if (described) return described;
    const symbol = this.elf.symbols.containing(address);
    if (symbol?.kind !== 'function') return undefined;
    return {
      entry: symbol.address,
      ranges: [{ start: symbol.address, end: symbol.address + (symbol.size || THUNK_SIZE) }],
    };
  }

  private definition(tag: number, name: string, pc: number | undefined): Entry | undefined {
    for (const scope of pc === undefined ? [] : this.scopesAt(pc).reverse()) {
      const local = scope.localDefinition(tag, name);
      if (local && !local.flag(DW_AT.declaration)) return local;
    }
    return this.dwarf.definitions(tag, name, pc).next().value;
  }
}

function globalsOf(unit: Unit): Variable[] {
  return unit.root.children
    .filter(
      (entry) => entry.tag === DW_TAG.variable && entry.name && !entry.flag(DW_AT.declaration),
    )
    .map((entry) => Variable.of(entry));
}
