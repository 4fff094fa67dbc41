import { ByteReader } from '../byte-reader';
import { corrupt, DebugInfoError, REBUILD } from '../debug-info-error';
import { SymbolTable } from './symbol-table';

export const MAX_ELF_BYTES = 256 * 1024 * 1024;

const MAGIC = [0x7f, 0x45, 0x4c, 0x46];
const HEADER_SIZE = 52;
const PROGRAM_HEADER_SIZE = 32;
const SECTION_HEADER_SIZE = 40;
const EI_CLASS = 4;
const EI_DATA = 5;
const E_MACHINE_OFFSET = 18;
const ELFCLASS32 = 1;
const ELFCLASS64 = 2;
const ELFDATA2LSB = 1;
const EM_386 = 3;
const PT_LOAD = 1;
const PF_X = 1;
const PF_W = 2;
const SHT_NULL = 0;
const SHT_NOBITS = 8;
const SHF_ALLOC = 0x2;
const SHF_EXECINSTR = 0x4;
const SHF_COMPRESSED = 0x800;

export interface ElfSegment {
  readonly address: number;
  readonly fileOffset: number;
  readonly fileSize: number;
  readonly memorySize: number;
  readonly writable: boolean;
  readonly executable: boolean;
  readonly data: Uint8Array;
}

export interface ElfSection {
  readonly name: string;
  readonly address: number;
  readonly size: number;
  readonly executable: boolean;
  readonly allocated: boolean;
  readonly compressed: boolean;
  /** Empty for a section such as .bss, which takes no room in the file. */
  readonly data: Uint8Array;
}

interface HeaderTable {
  offset: number;
  entrySize: number;
  count: number;
}

export function isElf(bytes: Uint8Array): boolean {
  return MAGIC.every((byte, index) => bytes[index] === byte);
}

/** A 32-bit x86 ELF file. Opening one reads its headers and nothing else. */
export class ElfFile {
  readonly entry: number;
  readonly segments: readonly ElfSegment[];
  private readonly sectionTable: HeaderTable;
  private readonly sectionNamesIndex: number;
  private parsedSections?: readonly ElfSection[];
  private parsedSymbols?: SymbolTable;

  constructor(
    readonly bytes: Uint8Array,
    readonly name = 'The file',
  ) {
    this.checkIdentity();
    const header = new ByteReader(bytes, name, E_MACHINE_OFFSET);
    if (header.u16() !== EM_386) throw this.wrongMachine();
    header.skip(4); // e_version
    this.entry = header.u32();
    const programOffset = header.u32();
    const sectionOffset = header.u32();
    header.skip(6); // e_flags, e_ehsize
    const programTable = { offset: programOffset, entrySize: header.u16(), count: header.u16() };
    this.sectionTable = { offset: sectionOffset, entrySize: header.u16(), count: header.u16() };
    this.sectionNamesIndex = header.u16();
    this.segments = this.readSegments(programTable);
  }

  get sections(): readonly ElfSection[] {
    return (this.parsedSections ??= this.readSections());
  }

  get symbols(): SymbolTable {
    return (this.parsedSymbols ??= new SymbolTable(
      this.reader('.symtab'),
      this.reader('.strtab'),
      this.sections,
    ));
  }

  get hasDebugInfo(): boolean {
    return this.section('.debug_info') !== undefined;
  }

  section(name: string): ElfSection | undefined {
    return this.sections.find((section) => section.name === name);
  }

  sectionData(name: string): Uint8Array | undefined {
    const section = this.section(name);
    if (section?.compressed) {
      throw new DebugInfoError(
        'unsupported',
        `${this.name} has compressed debug information. ` +
          'Link it with --compress-debug-sections=none, and without -gz.',
      );
    }
    return section?.data;
  }

  /** A cursor at the start of a section. A missing section reads as an empty one. */
  reader(name: string): ByteReader {
    return new ByteReader(this.sectionData(name) ?? new Uint8Array(), `${this.name} (${name})`);
  }

  /** The bytes as linked; fewer where the file holds none. */
  read(address: number, length: number): Uint8Array {
    for (const { address: start, data } of this.segments) {
      const offset = address - start;
      if (offset >= 0 && offset < data.length) return data.subarray(offset, offset + length);
    }
    return new Uint8Array();
  }

  containsCode(address: number): boolean {
    return this.sections.some(
      ({ executable, address: start, size }) =>
        executable && start <= address && address < start + size,
    );
  }

  private checkIdentity(): void {
    const { bytes, name } = this;
    if (bytes.length > MAX_ELF_BYTES) {
      const limit = `${MAX_ELF_BYTES / 2 ** 20} MB`;
      const message = `${name} is larger than the limit of ${limit}. Check that it is the right file.`;
      throw new DebugInfoError('too-large', message);
    }
    if (!isElf(bytes)) {
      const message = `${name} is not an ELF executable. Choose the built program, not its source.`;
      throw new DebugInfoError('not-elf', message);
    }
    if (bytes[EI_CLASS] === ELFCLASS64) {
      const message = `${name} is a 64-bit program, and only 32-bit x86 is supported. Build it for i386 (-m32).`;
      throw new DebugInfoError('elf64', message);
    }
    this.slice(0, HEADER_SIZE);
    if (bytes[EI_CLASS] !== ELFCLASS32 || bytes[EI_DATA] !== ELFDATA2LSB) throw this.wrongMachine();
  }

  private wrongMachine(): DebugInfoError {
    const message = `${this.name} was built for another processor than 32-bit x86. Build it with an i386 compiler.`;
    return new DebugInfoError('wrong-machine', message);
  }

  private slice(offset: number, size: number): Uint8Array {
    if (size > 0 && offset + size > this.bytes.length) {
      const sizes = `it has ${this.bytes.length} bytes but needs ${offset + size}`;
      throw new DebugInfoError('truncated', `${this.name} is cut short: ${sizes}. ${REBUILD}`);
    }
    return this.bytes.subarray(offset, offset + size);
  }

  /** Both kinds of header are rows of 32-bit words. */
  private readTable({ offset, entrySize, count }: HeaderTable, size: number): number[][] {
    if (count > 0 && entrySize < size) throw corrupt(this.name, 'its headers have the wrong size');
    const table = new ByteReader(this.slice(offset, entrySize * count), this.name);
    return Array.from({ length: count }, () => {
      const row = table.split(entrySize);
      return Array.from({ length: size / 4 }, () => row.u32());
    });
  }

  private readSegments(table: HeaderTable): ElfSegment[] {
    return this.readTable(table, PROGRAM_HEADER_SIZE)
      .filter(([type]) => type === PT_LOAD)
      .map(([, fileOffset, address, , fileSize, memorySize, flags]) => ({
        address,
        fileOffset,
        fileSize,
        memorySize,
        writable: (flags & PF_W) !== 0,
        executable: (flags & PF_X) !== 0,
        data: this.slice(fileOffset, fileSize),
      }));
  }

  private readSections(): ElfSection[] {
    const headers = this.readTable(this.sectionTable, SECTION_HEADER_SIZE);
    const contents = headers.map(([, type, , , offset, size]) =>
      this.slice(offset, type === SHT_NOBITS || type === SHT_NULL ? 0 : size),
    );
    const names = contents.at(this.sectionNamesIndex) ?? new Uint8Array();
    return headers.map(([nameOffset, , flags, address, , size], index) => ({
      name: nameOffset ? new ByteReader(names, this.name, nameOffset).string() : '',
      address,
      size,
      executable: (flags & SHF_EXECINSTR) !== 0,
      allocated: (flags & SHF_ALLOC) !== 0,
      compressed: (flags & SHF_COMPRESSED) !== 0,
      data: contents[index],
    }));
  }
}
