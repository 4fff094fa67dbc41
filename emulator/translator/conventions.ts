// What translated regions, the dispatcher and the translator agree on.
import { Page } from '../layout';
import { type Assembler, Op } from './wasm/assembler';

/** The first locals mirror the state words of the same numbers, from EAX to the flags. */
export const enum Local {
  Eax,
  Ecx,
  Edx,
  Ebx,
  Esp,
  Ebp,
  Esi,
  Edi,
  /** In the place of `Word.Zero`. */
  Budget,
  Eip,
  Result,
  Carries,
  Carry,
  Status,
  /** The operands of the last instruction that set the flags. */
  Left,
  Right,
  /** These hold nothing from one instruction to the next. */
  Value,
  Extra,
  Address,
  Entry,
  Host,
  /** Two host addresses for stack windows. */
  Window,
  Count = Window + 2,
  /** Only the dispatcher has these. The first two are addresses. */
  Program,
  Record,
  /** The offset in bytes of the TLB tables for the privilege level. */
  Ring,
  DispatcherCount,
}

/** Why a region returned. The state words are then exact. */
export const enum Exit {
  /** Go on at EIP. */
  Chain,
  /** The block at EIP did not run: it is hot, or its region is for the other ring. */
  Elsewhere,
  /** The interpreter must take the next step. */
  Interpret,
  /** The same, because a stack window could not be opened. */
  WindowMiss,
  /** EIP is at IN or OUT, and `Local.Value` holds its `PortCall`. */
  Port,
  /** A step was taken under the trap flag, and its trap is still due. */
  Trap,
  /** EIP is at an INT instruction, whose vector is added to this. */
  Interrupt,
}

export const MAX_REGION_INSTRUCTIONS = 400;
export const INT_LENGTH = 2;

/** Turns the linear address on the stack into the offset of its entry in a TLB table. */
export function tlbIndex(code: Assembler, ring?: Local): Assembler {
  code.with(Op.ShrU, Page.Shift).with(Op.Shl, 2);
  return ring === undefined ? code : code.get(ring).op(Op.Add);
}

/**
 * Looks up `Local.Address` in a TLB table and leaves the entry in `Local.Entry`.
 * Pushes 1 unless `length` bytes, at least 4, can be used directly.
 */
export function pushTlbMiss(code: Assembler, table: number, length: number, ring?: Local): void {
  code.get(Local.Address).with(Op.And, Page.OffsetMask);
  if (length !== 4) code.with(Op.Add, length - 4);
  tlbIndex(code.get(Local.Address), ring)
    .memory(Op.Load, table * 4)
    .tee(Local.Entry);
  code.with(Op.And, Page.OffsetMask).op(Op.GeU);
}
