import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ElfFile } from '../../../debug-info/elf/elf-file';
import type { Finding } from '../build-result';

const PAGE_SIZE = 4096;
/** A whole boot sector, or its code without the command line and partition table. */
const LOADER_SIZES = [512, 314];
const REUSES_PAGE = /\bkpage\s*=\s*pagedir_get_page\b/;
const JOIN_SEGMENTS = 'Add "-z noseparate-code" to the linker flags in Make.config.';

/** Recognises files that a new toolchain links without complaint, and that cannot run. */
export function examineBuiltFiles(kernel: string, programs: string[]): Finding[] {
  const sharing = loaderJoinsSegments(kernel) ? [] : programs.map(sharedPage);
  const splitSegments = [misplacedKernel(kernel), ...sharing].find(Boolean);
  return [mislinkedLoader(kernel), wipedData(kernel), splitSegments].filter(
    (finding) => finding !== undefined,
  );
}

function readElf(path: string): ElfFile | undefined {
  try {
    return new ElfFile(readFileSync(path));
  } catch {
    // Whoever loads the file reports that it is missing or damaged.
    return undefined;
  }
}

function mislinkedLoader(kernel: string): Finding | undefined {
  const loader = join(kernel, 'loader.bin');
  if (!existsSync(loader)) return undefined;
  const { size } = statSync(loader);
  if (LOADER_SIZES.includes(size)) return undefined;
  return {
    kind: 'mislinked-loader',
    cause: `loader.bin is ${size} bytes and not one sector, because new assemblers add a note section to it.`,
    remedy: 'Add "-fcf-protection=none -Wa,-mx86-used-note=no" to ASFLAGS in Make.config.',
    fix: 'no-property-notes',
  };
}

/** Position-independent code is harmless in itself, if the linker script has a place for its data. */
function wipedData(kernel: string): Finding | undefined {
  const elf = readElf(join(kernel, 'kernel.o'));
  const start = elf?.symbols.named('_start_bss')[0]?.address;
  const end = elf?.symbols.named('_end_bss')[0]?.address;
  if (!elf || start === undefined || end === undefined) return undefined;
  const wiped = elf.sections.some(
    ({ name, address, size }) =>
      name.startsWith('.data.rel') && size > 0 && address >= start && address < end,
  );
  if (!wiped) return undefined;
  return {
    kind: 'position-independent-code',
    cause:
      'The compiler made position-independent code, whose data this kernel would wipe as it boots.',
    remedy: 'Add -fno-pie to CFLAGS in Make.config, then run "make clean".',
    fix: 'fixed-addresses',
  };
}

/** The loader copies kernel.bin to memory as it is, so the file must be laid out like memory. */
function misplacedKernel(kernel: string): Finding | undefined {
  const segments = readElf(join(kernel, 'kernel.bin'))?.segments ?? [];
  const shifts = segments
    .filter(({ fileSize }) => fileSize > 0)
    .map(({ address, fileOffset }) => address - fileOffset);
  if (new Set(shifts).size <= 1) return undefined;
  return splitSegments('kernel.bin into segments that its loader would put at wrong addresses');
}

/** Some courses have taught load_segment() to use the page that is there already. */
function loaderJoinsSegments(kernel: string): boolean {
  return ['process.c', 'load.c']
    .map((name) => join(kernel, '../../userprog', name))
    .some((path) => existsSync(path) && REUSES_PAGE.test(readFileSync(path, 'latin1')));
}

/** The stock kernel maps each segment by itself, and refuses a page that is mapped already. */
function sharedPage(program: string): Finding | undefined {
  const segments = (readElf(program)?.segments ?? []).filter(({ memorySize }) => memorySize > 0);
  const pageOf = (address: number): number => Math.floor(address / PAGE_SIZE);
  const shared = segments.slice(1).some(({ address }, index) => {
    const before = segments[index];
    return pageOf(before.address + before.memorySize - 1) === pageOf(address);
  });
  if (!shared) return undefined;
  return splitSegments(
    `${basename(program)} into segments that share a page, which Pintos's load() refuses`,
  );
}

function splitSegments(what: string): Finding {
  return {
    kind: 'split-segments',
    cause: `This newer linker split ${what}.`,
    remedy: JOIN_SEGMENTS,
    fix: 'joined-segments',
  };
}
