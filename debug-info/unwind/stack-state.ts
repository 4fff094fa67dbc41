import { CALLEE_SAVED, EBP, EIP, ESP } from '../activation';
import type { FrameRules, RegisterRule } from '../dwarf/call-frame-rules';
import type { Instruction } from './instruction';

const WORD = 4;
const PUSH_OPCODES = [0x06, 0x0e, 0x16, 0x1e, 0x68, 0x6a, 0x9c, 0x0fa0, 0x0fa8];
const POP_OPCODES = [0x07, 0x17, 0x1f, 0x8f, 0x9d, 0x0fa1, 0x0fa9];
const ADD = 0;
const AND = 4;
const SUB = 5;
const CMP = 7;

/**
 * A place on the stack, counted from the canonical frame address (CFA), or from where the function
 * rounded its stack pointer down, which is an unknown distance from there.
 */
interface Place {
  readonly aligned: boolean;
  readonly offset: number;
}

/** What is known of the stack just before one instruction. */
export interface StackState {
  /** Unknown after a variable-length array has been made. */
  readonly esp?: Place;
  /** Only while it is the frame pointer. */
  readonly ebp?: Place;
  /** Where the caller's registers were saved, by number. */
  readonly saved: readonly (Place | undefined)[];
  /** A function that aligns its stack keeps the CFA in a register, and then pushes that. */
  readonly cfaRegister?: number;
  readonly cfaSlot?: Place;
}

export const AT_ENTRY: StackState = { esp: { aligned: false, offset: -WORD }, saved: [] };

function moved(place: Place | undefined, bytes: number): Place | undefined {
  return place && { aligned: place.aligned, offset: place.offset + bytes };
}

function same(a: Place | undefined, b: Place | undefined): boolean {
  return a !== undefined && a.aligned === b?.aligned && a.offset === b.offset;
}

/** Slots that the stack pointer has passed are gone: their registers have been restored. */
function withEsp(state: StackState, esp: Place | undefined): StackState {
  const kept = (slot: Place | undefined): Place | undefined => {
    if (!slot || !esp) return slot;
    return (slot.aligned === esp.aligned ? slot.offset >= esp.offset : esp.aligned)
      ? slot
      : undefined;
  };
  return { ...state, esp, saved: state.saved.map(kept), cfaSlot: kept(state.cfaSlot) };
}

export function afterAdjusting(state: StackState, bytes: number): StackState {
  return withEsp(state, moved(state.esp, bytes));
}

/** A register that the caller owns is saved before it is changed, so its first store is that. */
function afterStore(state: StackState, register: number, slot: Place | undefined): StackState {
  if (register === state.cfaRegister && slot?.aligned && !state.cfaSlot) {
    return { ...state, cfaSlot: slot };
  }
  if (!CALLEE_SAVED.includes(register) || state.saved[register]) return state;
  return { ...state, saved: Object.assign([...state.saved], { [register]: slot }) };
}

function afterPush(state: StackState, register: number): StackState {
  const next = afterAdjusting(state, -WORD);
  return afterStore(next, register, next.esp);
}

function afterLoad(state: StackState, register: number, from: Place | undefined): StackState {
  if (register === ESP) return withEsp(state, undefined);
  if (register === EBP) return { ...state, ebp: undefined };
  return same(from, state.cfaSlot) ? { ...state, cfaRegister: register } : state;
}

function afterPop(state: StackState, register: number): StackState {
  return afterAdjusting(afterLoad(state, register, state.esp), WORD);
}

/** After `mov` or `lea` has put a place, or something unknown, in a register. */
function afterSetting(state: StackState, register: number, place: Place | undefined): StackState {
  if (register === ESP) return withEsp(state, place);
  if (register === EBP) return { ...state, ebp: same(place, state.saved[EBP]) ? place : undefined };
  const isCfa = place?.offset === 0 && !place.aligned && !state.esp?.aligned;
  return isCfa ? { ...state, cfaRegister: register } : state;
}

function placeIn(state: StackState, register: number | undefined): Place | undefined {
  if (register === ESP) return state.esp;
  if (register === EBP) return state.ebp;
  const holdsCfa = register !== undefined && register === state.cfaRegister && state.esp?.aligned;
  return holdsCfa && !state.cfaSlot ? { aligned: false, offset: 0 } : undefined;
}

/** The state after any instruction but a call. */
export function afterInstruction(state: StackState, instruction: Instruction): StackState {
  const { opcode, reg = 0, rm, memory, immediate, operandSize } = instruction;
  const operand =
    memory && !memory.indexed ? moved(placeIn(state, memory.base), memory.displacement) : undefined;
  if (opcode >> 3 === 0x50 >> 3) return afterPush(state, opcode & 7);
  if (opcode >> 3 === 0x58 >> 3) return afterPop(state, opcode & 7);
  if (PUSH_OPCODES.includes(opcode) || (opcode === 0xff && reg === 6)) {
    return afterAdjusting(state, -operandSize);
  }
  if (POP_OPCODES.includes(opcode)) return afterAdjusting(state, operandSize);
  switch (opcode) {
    case 0x60: // pusha
      return afterAdjusting(state, -8 * operandSize);
    case 0x61: // popa
      return afterAdjusting(state, 8 * operandSize);
    case 0xc9: // leave
      return afterPop(withEsp(state, state.ebp), EBP);
    case 0x8d: // lea
      return afterSetting(state, reg, operand);
    case 0x89: // mov to r/m
      if (rm === undefined) return afterStore(state, reg, operand);
      return afterSetting(state, rm, placeIn(state, reg));
    case 0x8b: // mov from r/m
      return memory ? afterLoad(state, reg, operand) : afterSetting(state, reg, placeIn(state, rm));
    case 0x81: // arithmetic with a constant
    case 0x83:
      if (rm !== ESP || reg === CMP) return state;
      if (reg === ADD || reg === SUB)
        return afterAdjusting(state, reg === ADD ? immediate : -immediate);
      return {
        ...state,
        esp: reg === AND && !state.esp?.aligned ? { aligned: true, offset: 0 } : undefined,
      };
    case 0x01: // add, and, sub to r/m
    case 0x21:
    case 0x29:
      return rm === ESP ? withEsp(state, undefined) : state;
    case 0x03: // the same from r/m
    case 0x23:
    case 0x2b:
      return reg === ESP ? withEsp(state, undefined) : state;
    default:
      return state;
  }
}

/** The state as a row of an unwind table. */
export function rulesFrom(state: StackState): FrameRules | undefined {
  const reach = (place: Place): { register: number; offset: number } | undefined => {
    const register = [EBP, ESP].find((one) => placeIn(state, one)?.aligned === place.aligned);
    const base = placeIn(state, register);
    return register === undefined || !base
      ? undefined
      : { register, offset: place.offset - base.offset };
  };
  const slot = state.cfaSlot && reach(state.cfaSlot);
  const kept = state.esp?.aligned ? state.cfaRegister : undefined;
  const cfa =
    reach({ aligned: false, offset: 0 }) ??
    (slot && { ...slot, indirect: true }) ??
    (kept === undefined ? undefined : { register: kept, offset: 0 });
  if (!cfa) return undefined;

  const registers = Array.from(state.saved, (place): RegisterRule | undefined => {
    if (!place?.aligned) return place && { kind: 'offset', offset: place.offset };
    const way = reach(place);
    return way ? { kind: 'register-offset', ...way } : { kind: 'undefined' };
  });
  registers[EIP] = { kind: 'offset', offset: -WORD };
  return { cfa, registers };
}
