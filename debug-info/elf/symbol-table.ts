import { lastAtOrBefore } from '../address-range';
import type { ByteReader } from '../byte-reader';
import { groupBy } from '../collections';
import type { ElfSection } from './elf-file';

const SYMBOL_SIZE = 16;
const SHN_UNDEF = 0;
const STB_LOCAL = 0;
const STT_FILE = 4;
/** By STT_NOTYPE, STT_OBJECT and STT_FUNC. */
const KINDS = ['label', 'object', 'function'] as const;

export interface ElfSymbol {
  readonly name: string;
  readonly address: number;
  readonly size: number;
  /** A label comes from assembly or from the linker script. */
  readonly kind: 'function' | 'object' | 'label';
  readonly global: boolean;
  /** The source file of a static symbol, without its folder. */
  readonly file?: string;
}

interface Extent {
  symbol: ElfSymbol;
  end: number;
}

export class SymbolTable {
  readonly all: ElfSymbol[] = [];
  private readonly extents: Extent[] = [];
  private sorted = false;
  private byName?: Map<string, ElfSymbol[]>;

  constructor(table: ByteReader, strings: ByteReader, sections: readonly ElfSection[]) {
    let file: string | undefined;
    while (table.offset + SYMBOL_SIZE <= table.end) {
      const name = strings.at(table.u32()).string();
      const address = table.u32();
      const size = table.u32();
      const info = table.u8();
      table.skip(1); // st_other
      const sectionIndex = table.u16();
      const type = info & 0xf;
      if (type === STT_FILE) file = name || undefined;
      if (type >= KINDS.length || !name || sectionIndex === SHN_UNDEF) continue;

      const global = info >> 4 !== STB_LOCAL;
      const kind = KINDS[type];
      const symbol = { name, address, size, kind, global, file: global ? undefined : file };
      this.all.push(symbol);
      const section = sections.at(sectionIndex);
      if (size > 0) this.extents.push({ symbol, end: address + size });
      else if (section?.executable && address >= section.address) {
        this.extents.push({ symbol, end: section.address + section.size });
      }
    }
  }

  named(name: string): readonly ElfSymbol[] {
    this.byName ??= groupBy(this.all, (symbol) => symbol.name);
    return this.byName.get(name) ?? [];
  }

  has(name: string): boolean {
    return this.named(name).length > 0;
  }

  /** A function or a label; a global one if there is a choice. */
  function(name: string): ElfSymbol | undefined {
    return this.best(name, 'function') ?? this.best(name, 'label');
  }

  /** A variable or a label; a global one if there is a choice. */
  object(name: string): ElfSymbol | undefined {
    return this.best(name, 'object') ?? this.best(name, 'label');
  }

  /** A label in code has no size, and so reaches up to the next symbol. */
  containing(address: number): ElfSymbol | undefined {
    if (!this.sorted) {
      this.extents.sort(
        (a, b) => a.symbol.address - b.symbol.address || rank(a.symbol) - rank(b.symbol),
      );
      this.sorted = true;
    }
    const index = lastAtOrBefore(this.extents, address, (extent) => extent.symbol.address);
    return index >= 0 && address < this.extents[index].end ? this.extents[index].symbol : undefined;
  }

  private best(name: string, kind: ElfSymbol['kind']): ElfSymbol | undefined {
    const candidates = this.named(name).filter((symbol) => symbol.kind === kind);
    return candidates.find((symbol) => symbol.global) ?? candidates[0];
  }
}

/** Of several names for one address, the highest rank is shown. */
function rank({ size, global, name }: ElfSymbol): number {
  return (size > 0 ? 4 : 0) + (global ? 2 : 0) + (name.startsWith('_') ? 0 : 1);
}
