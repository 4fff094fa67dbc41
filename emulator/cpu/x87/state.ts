import { EXTENDED } from './formats';
import { DEFAULT_CONTROL, ERROR_SUMMARY, EXCEPTIONS, TOP, TOP_SHIFT } from './words';

export const REGISTER_BYTES = EXTENDED.bytes;
export const ALL_REGISTERS_BYTES = 8 * REGISTER_BYTES;
const ALL_EMPTY = 0xff;
const [TAG_VALID, TAG_ZERO, TAG_SPECIAL, TAG_EMPTY] = [0, 1, 2, 3];
/** The environment has the control, status and tag words, then four fields of pointers. */
const ENVIRONMENT_FIELDS = 7;
const POINTERS_FIELD = 3;

export interface FpuState {
  control: number;
  /** Without TOP and the error summary. */
  status: number;
  top: number;
  /** One bit for each physical register. */
  empty: number;
  /** R0 to R7 as they are in memory, so that FSAVE and FRSTOR only copy. */
  registers: Uint8Array;
  /** The last instruction and operand: kept as they were loaded, but not updated. */
  pointers: Uint8Array;
}

export function createState(): FpuState {
  const registers = new Uint8Array(ALL_REGISTERS_BYTES);
  const pointers = new Uint8Array((ENVIRONMENT_FIELDS - POINTERS_FIELD) * 4);
  return { control: DEFAULT_CONTROL, status: 0, top: 0, empty: ALL_EMPTY, registers, pointers };
}

export function copyState(state: FpuState): FpuState {
  return { ...state, registers: state.registers.slice(), pointers: state.pointers.slice() };
}

/** FNINIT. It leaves the contents of the registers. */
export function initialize(state: FpuState): void {
  state.control = DEFAULT_CONTROL;
  state.status = state.top = 0;
  state.empty = ALL_EMPTY;
  state.pointers.fill(0);
}

export function statusWord({ status, control, top }: FpuState): number {
  return status | (top << TOP_SHIFT) | (status & ~control & EXCEPTIONS ? ERROR_SUMMARY : 0);
}

export function environmentBytes(operandSize: number): number {
  return ENVIRONMENT_FIELDS * operandSize;
}

/** The image that FNSTENV writes or, with the registers, FNSAVE. */
export function saveImage(state: FpuState, operandSize: number, registers: boolean): Uint8Array {
  const start = environmentBytes(operandSize);
  const image = new Uint8Array(start + (registers ? ALL_REGISTERS_BYTES : 0));
  [state.control, statusWord(state), tagWord(state)].forEach((word, field) => {
    image[field * operandSize] = word;
    image[field * operandSize + 1] = word >> 8;
  });
  const pointers = POINTERS_FIELD * operandSize;
  for (let at = pointers; at < start; at++) image[at] = state.pointers[at - pointers];
  const first = state.top * REGISTER_BYTES;
  for (let at = start; at < image.length; at++) {
    image[at] = state.registers[(first + at - start) % ALL_REGISTERS_BYTES];
  }
  return image;
}

/** FLDENV or, if the image is long enough to hold the registers, FRSTOR. */
export function loadImage(state: FpuState, operandSize: number, image: Uint8Array): void {
  const word = (field: number): number =>
    image[field * operandSize] | (image[field * operandSize + 1] << 8);
  state.control = word(0);
  state.status = word(1) & ~(TOP | ERROR_SUMMARY);
  state.top = (word(1) & TOP) >> TOP_SHIFT;
  state.empty = 0;
  for (let register = 0; register < 8; register++) {
    if (((word(2) >> (2 * register)) & 3) === TAG_EMPTY) state.empty |= 1 << register;
  }
  const start = environmentBytes(operandSize);
  const pointers = POINTERS_FIELD * operandSize;
  for (let at = pointers; at < start; at++) state.pointers[at - pointers] = image[at];
  const first = state.top * REGISTER_BYTES;
  for (let at = start; at < image.length; at++) {
    state.registers[(first + at - start) % ALL_REGISTERS_BYTES] = image[at];
  }
}

function tagWord({ empty, registers }: FpuState): number {
  let word = 0;
  for (let register = 0; register < 8; register++) {
    const start = register * REGISTER_BYTES;
    const tag =
      empty & (1 << register)
        ? TAG_EMPTY
        : tagOf(registers.subarray(start, start + REGISTER_BYTES));
    word |= tag << (2 * register);
  }
  return word;
}

function tagOf(bytes: Uint8Array): number {
  const exponent = ((bytes[9] & 0x7f) << 8) | bytes[8];
  if (exponent === 0) return bytes.subarray(0, 8).some(Boolean) ? TAG_SPECIAL : TAG_ZERO;
  return exponent === 0x7fff || bytes[7] < 0x80 ? TAG_SPECIAL : TAG_VALID;
}
