import type { ByteReader } from '../byte-reader';
import { type LineRow, type LineSequence, LineTable } from '../line-table';
import { joinRecordedPath } from '../recorded-path';
import { numberOf, readAttribute } from './forms';
import type { Unit } from './unit';

const DW_LNS = {
  extended: 0,
  copy: 1,
  advance_pc: 2,
  advance_line: 3,
  set_file: 4,
  set_column: 5,
  negate_stmt: 6,
  const_add_pc: 8,
  fixed_advance_pc: 9,
  set_prologue_end: 10,
} as const;
const DW_LNE = { end_sequence: 1, set_address: 2 } as const;
const DW_LNCT = { path: 1, directory_index: 2 } as const;
const LAST_OPCODE = 255;

interface PathEntry {
  path: string;
  folder: number;
}

/** One unit's part of .debug_line (DWARF 5, 6.2). The program runs when its rows are needed. */
export class LineProgram {
  /** Recorded paths, by the numbers that rows and entries use. */
  readonly files: readonly string[];
  private readonly instructionLength: number;
  private readonly defaultIsStatement: boolean;
  private readonly lineBase: number;
  private readonly lineRange: number;
  private readonly opcodeBase: number;
  private readonly operandCounts: Uint8Array;
  private readonly code: ByteReader;
  private rows?: LineTable;

  constructor(
    private readonly unit: Unit,
    section: ByteReader,
  ) {
    this.code = section.record();
    const version = this.code.u16();
    if (version < 2 || version > 5) throw this.code.error('a line table has an unknown version');
    if (version === 5) this.code.skip(2); // address_size, segment_selector_size
    const header = this.code.split(this.code.u32());
    this.instructionLength = header.u8();
    if (version >= 4) header.skip(1); // maximum_operations_per_instruction
    this.defaultIsStatement = header.u8() !== 0;
    this.lineBase = header.s8();
    this.lineRange = header.u8();
    if (this.lineRange === 0) throw header.error('a line table has a line range of 0');
    this.opcodeBase = header.u8();
    this.operandCounts = header.bytes(this.opcodeBase - 1);

    const [folders, files] =
      version === 5
        ? [this.readPaths(header), this.readPaths(header)]
        : [readOldPaths(header, '', false), readOldPaths(header, unit.path, true)];
    const base = unit.folder;
    this.files = files.map(({ path, folder }) =>
      // Folder 0 is the compile folder itself, which must not be applied twice if it is relative.
      joinRecordedPath(base, folder === 0 && base ? '' : (folders.at(folder)?.path ?? ''), path),
    );
  }

  get table(): LineTable {
    if (!this.rows) {
      const { elf } = this.unit.dwarf;
      const code = this.code.at(this.code.offset);
      const sequences: LineSequence[] = [];
      while (!code.atEnd) {
        const sequence = this.runSequence(code);
        if (sequence?.rows.length && elf.containsCode(sequence.rows[0].address)) {
          sequences.push(sequence);
        }
      }
      this.rows = new LineTable(sequences);
    }
    return this.rows;
  }

  private readPaths(header: ByteReader): PathEntry[] {
    const format = Array.from({ length: header.u8() }, () => [header.uleb(), header.uleb()]);
    const count = header.uleb();
    if (count > header.end - header.offset) throw header.error('a line table has too many files');
    return Array.from({ length: count }, () => {
      const entry = { path: '', folder: 0 };
      for (const [content, form] of format) {
        const attribute = readAttribute(header, form);
        if (content === DW_LNCT.path) entry.path = this.unit.stringOf(attribute) ?? '';
        if (content === DW_LNCT.directory_index) entry.folder = numberOf(attribute) ?? 0;
      }
      return entry;
    });
  }

  private runSequence(code: ByteReader): LineSequence | undefined {
    const rows: LineRow[] = [];
    let [address, fileIndex, line, column] = [0, 1, 1, 0];
    let isStatement = this.defaultIsStatement;
    let prologueEnd = false;
    const emit = (): void => {
      const file = this.files[fileIndex] as string | undefined;
      if (file !== undefined) rows.push({ address, file, line, column, isStatement, prologueEnd });
      prologueEnd = false;
    };
    const advance = (opcode: number): void => {
      address += Math.floor((opcode - this.opcodeBase) / this.lineRange) * this.instructionLength;
    };

    while (!code.atEnd) {
      const opcode = code.u8();
      if (opcode >= this.opcodeBase) {
        advance(opcode);
        line += this.lineBase + ((opcode - this.opcodeBase) % this.lineRange);
        emit();
        continue;
      }
      switch (opcode) {
        case DW_LNS.extended: {
          const operands = code.split(code.uleb());
          const extended = operands.u8();
          if (extended === DW_LNE.end_sequence) return { rows, end: address };
          if (extended === DW_LNE.set_address) address = operands.u32();
          break;
        }
        case DW_LNS.copy:
          emit();
          break;
        case DW_LNS.advance_pc:
          address += code.uleb() * this.instructionLength;
          break;
        case DW_LNS.advance_line:
          line += code.sleb();
          break;
        case DW_LNS.set_file:
          fileIndex = code.uleb();
          break;
        case DW_LNS.set_column:
          column = code.uleb();
          break;
        case DW_LNS.negate_stmt:
          isStatement = !isStatement;
          break;
        case DW_LNS.const_add_pc:
          advance(LAST_OPCODE);
          break;
        case DW_LNS.fixed_advance_pc:
          address += code.u16();
          break;
        case DW_LNS.set_prologue_end:
          prologueEnd = true;
          break;
        default:
          for (let count = this.operandCounts[opcode - 1]; count > 0; count--) code.uleb();
      }
    }
    return undefined;
  }
}

/** Before DWARF 5 the lists start at number 1, and the unit itself stands for number 0. */
function readOldPaths(header: ByteReader, first: string, areFiles: boolean): PathEntry[] {
  const entries = [{ path: first, folder: 0 }];
  for (let path = header.string(); path !== ''; path = header.string()) {
    entries.push({ path, folder: areFiles ? header.uleb() : 0 });
    if (areFiles) {
      header.uleb(); // modification time
      header.uleb(); // length
    }
  }
  return entries;
}
