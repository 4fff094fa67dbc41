// Before it leaves real mode a kernel fills its first page tables in one long LOOP. The interpreter
// is still cold then, and would spend a tenth of a short run on it.
import type { Block } from '../code/block';
import { type Instruction, zeroExtend } from '../cpu/instruction';
import type { Operation } from '../cpu/instructions/handlers';
import { SegmentField, segmentWord, Word } from '../layout';
import { Exit, Local } from './conventions';
import type { Emit } from './emitter';
import { ARITHMETIC } from './emitters/arithmetic';
import { MOVES } from './emitters/moves';
import { type Access, MemoryEmitter, type Place } from './memory-emitter';
import { RegionEmitter } from './region-emitter';
import { Op } from './wasm/assembler';
import { compileFunction, type WasmFunction } from './wasm/module';

const EMITTERS: Partial<Record<Operation, Emit>> = { ...ARITHMETIC, mov: MOVES.mov };
/** A loop is compiled if it has this share of the threshold left to go. */
const THRESHOLD_SHARE = 1 / 8;

class RealModeMemory extends MemoryEmitter {
  override operand(instruction: Instruction, size: number, access: Access): Place {
    const code = this.address(instruction);
    if (instruction.addressSize === 2) code.with(Op.And, 0xffff);
    code.word(segmentWord(instruction.segment, SegmentField.Base)).op(Op.Add).set(Local.Address);
    return this.single(size, access);
  }
}

class RealModeEmitter extends RegionEmitter {
  override readonly memory: MemoryEmitter = new RealModeMemory(this);
}

/** Compiles blocks that LOOP back to their own start. */
export class RealModeLoops {
  private readonly compiled = new WeakMap<Block, { eip: number; run: WasmFunction }>();

  constructor(
    private readonly state: Int32Array,
    private readonly memory: WebAssembly.Memory,
    private readonly threshold: number,
  ) {}

  /** For the block at EIP. The function returns an `Exit`. */
  functionFor(block: Block): WasmFunction | undefined {
    const { instructions } = block;
    const { operation, immediate, addressSize } = instructions[instructions.length - 1];
    if (operation !== 'loop' || immediate !== -block.length) return undefined;
    const eip = this.state[Word.Eip];
    const known = this.compiled.get(block);
    if (known) return known.eip === eip ? known.run : undefined;
    const turns = zeroExtend(this.state[Word.Ecx], addressSize) >>> 0;
    if (turns < this.threshold * THRESHOLD_SHARE || eip >>> 16 || block.hookSite) return undefined;
    if (!instructions.slice(0, -1).every(({ operation }) => EMITTERS[operation])) return undefined;
    const run = compileFunction(writeLoop(block, eip).finish(), Local.Count, this.memory);
    this.compiled.set(block, { eip, run });
    return run;
  }
}

function writeLoop({ instructions, length }: Block, eip: number): RealModeEmitter {
  const options = { cpl: 0, stackWindows: false, stackFloor: 0, shadowDistance: 0 };
  const emitter = new RealModeEmitter(options);
  const { code } = emitter;
  const again = code.open(Op.Loop);
  code.get(Local.Budget).with(Op.LeS, instructions.length);
  emitter.exitIf(Exit.Interpret, eip);
  emitter.eip = eip;
  for (const instruction of instructions) {
    EMITTERS[instruction.operation]?.(emitter, instruction);
    emitter.path.steps++;
    emitter.eip += instruction.length;
  }
  const { addressSize } = instructions[instructions.length - 1];
  emitter.get(Word.Ecx).with(Op.Sub, 1);
  emitter.zeroExtend(addressSize).set(Local.Value);
  emitter.storeRegister(Word.Ecx, addressSize, Local.Value);
  code.get(Local.Value).op(Op.Eqz);
  emitter.exitIf(Exit.Chain, eip + length);
  emitter.subtractSteps();
  code.br(again).end();
  return emitter;
}
