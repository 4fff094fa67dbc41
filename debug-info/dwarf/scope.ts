import { type AddressRange, rangesContain } from '../address-range';
import type { FunctionType } from '../c-type';
import { cached } from '../collections';
import { DW_AT, DW_TAG } from './constants';
import type { Entry } from './entry';
import { type LocatedRange, readLocations } from './location-lists';
import { typeDefinedBy } from './types';
import { withEnumerators } from './unit';
import { Variable } from './variable';

export interface SourcePosition {
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

const scopes = new WeakMap<Entry, Scope>();

/** A function, an inlined copy of one, or a block in braces. */
export class Scope {
  readonly kind: 'function' | 'inlined' | 'block';
  readonly ranges: readonly AddressRange[];
  private childList?: Scope[];
  private variableList?: Variable[];
  private frameBaseList?: LocatedRange[];

  private constructor(readonly die: Entry) {
    if (die.tag === DW_TAG.subprogram) this.kind = 'function';
    else this.kind = die.tag === DW_TAG.inlined_subroutine ? 'inlined' : 'block';
    this.ranges = die.ranges();
  }

  static of(die: Entry): Scope {
    return cached(scopes, die, () => new Scope(die));
  }

  get name(): string {
    return this.die.name ?? '';
  }

  /** The address of the first instruction to run. */
  get entry(): number {
    const base = this.ranges.at(0)?.start ?? 0;
    // A constant is an offset from the base address (DWARF 5, 2.18).
    const declared =
      this.die.address(DW_AT.entry_pc) ?? base + (this.die.number(DW_AT.entry_pc) ?? 0);
    return this.contains(declared) ? declared : base;
  }

  get parent(): Scope | undefined {
    let outer = this.kind === 'function' ? undefined : this.die.parent;
    while (outer && isTransparent(outer)) outer = outer.parent;
    return outer?.parent && Scope.of(outer);
  }

  get file(): string | undefined {
    return this.die.declarationFile;
  }

  get line(): number | undefined {
    return this.die.declarationLine;
  }

  /** Where an inlined copy is called. */
  get callPosition(): SourcePosition {
    return {
      file: this.die.file(DW_AT.call_file),
      line: this.die.number(DW_AT.call_line),
      column: this.die.number(DW_AT.call_column),
    };
  }

  get type(): FunctionType {
    return typeDefinedBy(this.die) as FunctionType;
  }

  get frameBase(): readonly LocatedRange[] {
    return (this.frameBaseList ??= readLocations(this.die, DW_AT.frame_base));
  }

  get children(): readonly Scope[] {
    return (this.childList ??= contentsOf(this.die)
      .filter(({ tag }) => tag === DW_TAG.lexical_block || tag === DW_TAG.inlined_subroutine)
      .map((entry) => Scope.of(entry)));
  }

  /** Parameters first; each kind in the order of the source. */
  get variables(): readonly Variable[] {
    if (!this.variableList) {
      const own = contentsOf(this.die).filter(isVariable);
      // A copy may reorder the variables of the original, and leaves out those it has no use for.
      const original = this.die.reference(DW_AT.abstract_origin)?.children.filter(isVariable) ?? [];
      const copies = new Map(own.map((entry) => [entry.origin, entry]));
      const entries = new Set([...original.map((entry) => copies.get(entry) ?? entry), ...own]);
      this.variableList = [...entries]
        .map((entry) => Variable.of(entry))
        .sort((a, b) => Number(b.isParameter) - Number(a.isParameter));
    }
    return this.variableList;
  }

  contains(address: number): boolean {
    return rangesContain(this.ranges, address);
  }

  /** This scope and those inside it that hold the address, outermost first. */
  pathTo(address: number): Scope[] {
    const inner = this.children.find((child) => child.contains(address));
    return [this, ...(inner?.pathTo(address) ?? [])];
  }

  /** A type or an enumerator that is defined inside this scope. */
  localDefinition(tag: number, name: string): Entry | undefined {
    const contents = [this.die, this.die.origin].flatMap((die) => (die ? contentsOf(die) : []));
    return withEnumerators(contents).find((entry) => entry.tag === tag && entry.name === name);
  }
}

/** A block with no code of its own: what it declares belongs to the scope around it. */
function isTransparent(entry: Entry): boolean {
  return entry.tag === DW_TAG.lexical_block && !entry.has(DW_AT.low_pc) && !entry.has(DW_AT.ranges);
}

function contentsOf(entry: Entry): Entry[] {
  return entry.children.flatMap((child) => (isTransparent(child) ? contentsOf(child) : child));
}

function isVariable(entry: Entry): boolean {
  if (entry.tag !== DW_TAG.variable && entry.tag !== DW_TAG.formal_parameter) return false;
  return entry.name !== undefined && !entry.flag(DW_AT.declaration);
}
