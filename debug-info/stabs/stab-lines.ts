import type { ElfFile } from '../elf/elf-file';
import { type LineRow, type LineSequence, LineTable } from '../line-table';
import { joinRecordedPath } from '../recorded-path';

const STAB_SIZE = 12;
const N_UNDF = 0x00;
const N_FUN = 0x24;
const N_SLINE = 0x44;
const N_SO = 0x64;
const N_SOL = 0x84;
const MAX_INSTRUCTION_BYTES = 15;

/**
 * Reads the lines that `as --gstabs` records. It names no compile folder, so the caller lends the
 * one of the C files.
 */
export function readStabLines(elf: ElfFile, compileFolder: string): LineTable {
  const stabs = elf.reader('.stab');
  const strings = elf.reader('.stabstr');
  const sequences: LineSequence[] = [];
  let rows: LineRow[] = [];
  let [stringsBase, nextStringsBase] = [0, 0];
  let [folder, file] = [compileFolder, ''];
  /** Inside a function, lines count from its start. */
  let functionStart = 0;

  const endSequence = (end?: number): void => {
    const last = rows.at(-1);
    if (last) sequences.push({ rows, end: end ?? endOfLastLine(elf, last.address) });
    rows = [];
    functionStart = 0;
  };

  while (stabs.offset + STAB_SIZE <= stabs.end) {
    const nameOffset = stabs.u32();
    const type = stabs.u8();
    stabs.skip(1); // n_other
    const line = stabs.u16();
    const value = stabs.u32();
    const name = (): string => (nameOffset ? strings.at(stringsBase + nameOffset).string() : '');
    switch (type) {
      case N_UNDF:
        [stringsBase, nextStringsBase] = [nextStringsBase, nextStringsBase + value];
        break;
      case N_SO:
        endSequence();
        if (name().endsWith('/')) folder = name();
        else file = joinRecordedPath(folder, name());
        break;
      case N_SOL:
        file = joinRecordedPath(folder, name());
        break;
      case N_FUN:
        endSequence(name() ? undefined : functionStart + value);
        if (name()) functionStart = value;
        break;
      case N_SLINE: {
        const address = (functionStart + value) >>> 0;
        // Outside functions, one file's lines may jump between sections.
        if (!functionStart && rows.length > 0 && !follows(rows[rows.length - 1], address)) {
          endSequence();
        }
        rows.push({ address, file, line, column: 0, isStatement: true, prologueEnd: false });
        break;
      }
    }
  }
  endSequence();
  return new LineTable(sequences);
}

function follows(previous: LineRow, address: number): boolean {
  return address >= previous.address && address - previous.address <= MAX_INSTRUCTION_BYTES;
}

/** Nothing records the length of this line: it is one instruction, and stays in its symbol. */
function endOfLastLine(elf: ElfFile, address: number): number {
  const symbol = elf.symbols.containing(address);
  let end = address + 1;
  while (end < address + MAX_INSTRUCTION_BYTES && elf.symbols.containing(end) === symbol) end++;
  return end;
}
