import type { Block } from '../../code/block';
import { Area } from '../../layout';
import { Program } from './program';

/** The room for programs in the shared memory. */
export class ProgramStore {
  private readonly programs = new Set<Program>();
  /** The addresses of released programs, by their size. */
  private readonly released = new Map<number, number[]>();
  private top: number = Area.Programs;

  constructor(
    readonly words: Int32Array,
    /** The runs after which a program is hot. */
    readonly threshold: number,
  ) {}

  programFor(block: Block, stepping: boolean): Program {
    const known = stepping ? block.singleStep : block.program;
    if (known) return known as Program;
    const program = new Program(this, block, stepping);
    program.becomeHotIn(stepping ? -1 : this.threshold);
    if (stepping) block.singleStep = program;
    else block.program = program;
    return program;
  }

  /** Returns the address of zeroed room. */
  allocate(program: Program): number {
    const { size } = program;
    let address = this.released.get(size)?.pop();
    if (address === undefined) {
      if (this.top + size > Area.Tlb) this.clear();
      address = this.top;
      this.top += size;
    }
    this.words.fill(0, address >> 2, (address + size) >> 2);
    this.programs.add(program);
    return address;
  }

  release(program: Program): void {
    this.programs.delete(program);
    const addresses = this.released.get(program.size);
    if (addresses) addresses.push(program.address);
    else this.released.set(program.size, [program.address]);
  }

  private clear(): void {
    for (const program of this.programs) program.drop();
    this.released.clear();
    this.top = Area.Programs;
  }
}
