import { Local } from '../conventions';
import type { Emit } from '../emitter';
import { pushOverflow, setCarryAndOverflow, setLogicFlags } from '../flag-emitter';
import { type Assembler, Op } from '../wasm/assembler';

/** `change` combines the value and the mask that are on the stack. */
function bitTest(change?: (code: Assembler) => Assembler): Emit {
  return (emitter, instruction) => {
    const { target } = instruction;
    emitter.read(instruction, instruction.source).set(Local.Extra);
    emitter.get(target).get(Local.Extra).op(Op.ShrU).with(Op.And, 1);
    pushOverflow(emitter);
    setCarryAndOverflow(emitter);
    if (!change) return;
    change(emitter.get(target).const(1).get(Local.Extra).op(Op.Shl));
    emitter.set(target);
  };
}

function bitScan(find: (code: Assembler) => Assembler): Emit {
  return (emitter, instruction) => {
    find(emitter.read(instruction, instruction.source).tee(Local.Result));
    emitter.get(instruction.target).get(Local.Result).op(Op.Select);
    emitter.set(instruction.target);
    setLogicFlags(emitter);
  };
}

/** For a 32-bit target in a register. */
export const BITS = {
  bt: bitTest(),
  bts: bitTest((code) => code.op(Op.Or)),
  btc: bitTest((code) => code.op(Op.Xor)),
  btr: bitTest((code) => code.with(Op.Xor, -1).op(Op.And)),
  bsf: bitScan((code) => code.op(Op.Ctz)),
  bsr: bitScan((code) => code.op(Op.Clz).with(Op.Xor, 31)),

  bswap(emitter, { target }): void {
    emitter.get(target).with(Op.And, 0x00ff00ff).with(Op.Rotr, 8);
    emitter.get(target).with(Op.And, 0xff00ff00).with(Op.Rotl, 8).op(Op.Or);
    emitter.set(target);
  },
} satisfies Record<string, Emit>;
