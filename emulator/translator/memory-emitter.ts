import type { Instruction } from '../cpu/instruction';
import { Page, TlbEntry, TlbTable, Word } from '../layout';
import { Exit, Local, pushTlbMiss, tlbIndex } from './conventions';
import type { Emitter } from './emitter';
import type { Anchor, StackWindow } from './path';
import { type Assembler, Op } from './wasm/assembler';

export const enum Access {
  Read,
  /** Also serves for reading. */
  Write,
  Push,
}

/** A host address: a local plus a constant. */
export interface Place {
  local: number;
  offset: number;
}

/** The wider a window, the likelier that it lies across two pages and cannot be opened. */
const MAX_WINDOW = 384;
/** A window's local points this far below its register, as offsets cannot be negative. */
const WINDOW_BIAS = 0x10000;

/** Writes the TLB tests of memory accesses. Whatever is not a plain hit goes to the interpreter. */
export class MemoryEmitter {
  private readonly code: Assembler;

  constructor(private readonly emitter: Emitter) {
    this.code = emitter.code;
  }

  /** Pushes the address of an instruction's memory operand. */
  address({ base, index, scale, displacement }: Instruction): Assembler {
    const { code, emitter } = this;
    if (base === Word.Zero && index === Word.Zero) return code.const(displacement);
    if (base !== Word.Zero) emitter.get(base);
    if (index !== Word.Zero) {
      emitter.get(index);
      if (scale !== 0) code.with(Op.Shl, scale);
      if (base !== Word.Zero) code.op(Op.Add);
    }
    return displacement === 0 ? code : code.with(Op.Add, displacement);
  }

  operand(instruction: Instruction, size: number, access: Access): Place {
    const { base, index, displacement } = instruction;
    if (index === Word.Zero && (base === Word.Esp || base === Word.Ebp)) {
      return this.stack(base, displacement, size, access);
    }
    this.address(instruction).set(Local.Address);
    return this.single(size, access);
  }

  stack(register: Word, distance: number, size: number, access: Access): Place {
    const { emitter, code } = this;
    if (!emitter.options.stackWindows || Math.abs(distance) >= WINDOW_BIAS / 2) {
      emitter.get(register).with(Op.Add, distance).set(Local.Address);
      if (access === Access.Push && emitter.options.cpl === 0) {
        code.get(Local.Address).with(Op.And, Page.OffsetMask).word(Word.StackFloor).op(Op.LtU);
        emitter.declineIf();
      }
      return this.single(size, access);
    }
    let anchor = emitter.anchor(register);
    if (!anchor || !fits(anchor.window, anchor.offset + distance, size)) {
      anchor = this.openWindow(register, distance);
    }
    const { window } = anchor;
    const start = anchor.offset + distance;
    window.low = Math.min(window.low, start);
    window.high = Math.max(window.high, start + size);
    window.writes ||= access !== Access.Read;
    window.pushes ||= access === Access.Push;
    window.patch();
    return { local: window.local, offset: WINDOW_BIAS + start };
  }

  load({ local, offset }: Place, size: number, signed: boolean): Assembler {
    const [byte, half] = signed ? [Op.Load8S, Op.Load16S] : [Op.Load8U, Op.Load16U];
    return this.code.get(local).memory(size === 4 ? Op.Load : size === 1 ? byte : half, offset);
  }

  store({ local, offset }: Place, size: number, from: Local): void {
    this.code.get(local);
    this.emitter.get(from);
    this.code.store(size, offset);
  }

  /** The offset of the TLB table for an access. */
  table(write: boolean): number {
    return (write ? TlbTable.Write : TlbTable.Read) + this.emitter.ring;
  }

  /** Tests the address in `Local.Address`. */
  protected single(size: number, access: Access): Place {
    const { code, emitter } = this;
    const table = this.table(access !== Access.Read);
    if (size === 1) {
      tlbIndex(code.get(Local.Address), emitter.ringLocal).memory(Op.Load, table * 4);
      code.tee(Local.Entry).with(Op.And, 1).op(Op.Eqz);
    } else {
      pushTlbMiss(code, table, Math.max(size, 4), emitter.ringLocal);
    }
    if (emitter.options.shadowDistance === 0 || size > 4) emitter.declineIf();
    else this.tryWatchedPage(size, access);
    code.get(Local.Address).get(Local.Entry).op(Op.Add).set(Local.Host);
    return { local: Local.Host, offset: TlbEntry.Bias };
  }

  /** On a page with watched bytes, an access that touches none of them may still go ahead. */
  private tryWatchedPage(size: number, access: Access): void {
    const { code, emitter } = this;
    code.open(Op.If);
    code.get(Local.Entry).op(Op.Eqz).get(Local.Entry).with(Op.And, 1).op(Op.Or);
    code
      .get(Local.Address)
      .with(Op.And, Page.OffsetMask)
      .with(Op.GtU, Page.Size - size);
    code.op(Op.Or);
    emitter.declineIf();
    code.get(Local.Address).get(Local.Entry).op(Op.Add).set(Local.Host);
    this.load({ local: Local.Host, offset: emitter.options.shadowDistance }, size, false);
    if (access === Access.Read) code.word(Word.ReadWatches).op(Op.And);
    emitter.declineIf();
    code.get(Local.Entry).with(Op.Sub, TlbEntry.Bias).set(Local.Entry).end();
  }

  private openWindow(register: Word, distance: number): Anchor {
    const { code, emitter } = this;
    const { stackFloor } = emitter.options;
    const other = emitter.anchor(register === Word.Esp ? Word.Ebp : Word.Esp);
    const local = other?.window.local === Local.Window ? Local.Window + 1 : Local.Window;
    emitter.get(register);
    const low = code.patchable();
    code.op(Op.Add).tee(Local.Address).with(Op.And, Page.OffsetMask);
    const excess = code.patchable();
    tlbIndex(code.op(Op.Add).get(Local.Address));
    const table = code.patchable();
    code.op(Op.Add).memory(Op.Load, 0).tee(Local.Entry).with(Op.And, Page.OffsetMask).op(Op.GeU);
    let floor = -1;
    if (stackFloor > 0) {
      floor = code.get(Local.Address).with(Op.And, Page.OffsetMask).patchable();
      code.op(Op.LtU).op(Op.Or);
    }
    emitter.declineIf(Exit.WindowMiss);
    emitter.get(register).get(Local.Entry).op(Op.Add);
    code.with(Op.Add, TlbEntry.Bias - WINDOW_BIAS).set(local);
    const window: StackWindow = {
      local,
      low: distance,
      high: distance,
      writes: false,
      pushes: false,
      patch: () => {
        code.patch(low, window.low);
        code.patch(excess, Math.max(0, window.high - window.low - 4));
        code.patch(table, this.table(window.writes) * 4);
        if (floor >= 0) code.patch(floor, window.pushes ? stackFloor : 0);
      },
    };
    const anchor = { window, offset: 0 };
    emitter.setAnchor(register, anchor);
    return anchor;
  }
}

function fits(window: StackWindow, start: number, size: number): boolean {
  return Math.max(window.high, start + size) - Math.min(window.low, start) <= MAX_WINDOW;
}
