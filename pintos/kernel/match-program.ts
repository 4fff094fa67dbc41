import type { Machine } from '../../emulator/machine';
import { PAGE_SIZE, pageStart } from './layout';
import type { Program } from './programs';

/** A host program that agrees with all that was seen of an address space so far. */
export interface Candidate {
  program: Program;
  /** Its read-only pages that have not been in memory yet. */
  unseenPages: number[];
}

export function candidateFor(program: Program): Candidate {
  const unseenPages: number[] = [];
  for (const segment of program.elf.segments) {
    if (segment.writable) continue;
    const end = segment.address + segment.data.length;
    for (let page = pageStart(segment.address); page < end; page += PAGE_SIZE) {
      unseenPages.push(page);
    }
  }
  return { program, unseenPages };
}

/** Compares the pages that have come in. Returns the same list if none has. */
export function narrowCandidates(machine: Machine, candidates: Candidate[]): Candidate[] {
  const isPresent = (page: number): boolean => machine.memory.translate(page) !== undefined;
  if (!candidates.some((candidate) => candidate.unseenPages.some(isPresent))) return candidates;
  return candidates
    .filter(({ program, unseenPages }) =>
      unseenPages.filter(isPresent).every((page) => pageAgrees(machine, program, page)),
    )
    .map(({ program, unseenPages }) => ({
      program,
      unseenPages: unseenPages.filter((page) => !isPresent(page)),
    }));
}

function pageAgrees(machine: Machine, program: Program, page: number): boolean {
  return program.elf.segments.every((segment) => {
    const start = Math.max(page, segment.address);
    const end = Math.min(page + PAGE_SIZE, segment.address + segment.data.length);
    if (segment.writable || start >= end) return true;
    const expected = segment.data.subarray(start - segment.address, end - segment.address);
    return Buffer.compare(machine.memory.read(start, end - start), expected) === 0;
  });
}
