// The control and status words (Intel SDM volume 1, sections 8.1.3 and 8.1.5).

export const INVALID = 0x0001;
export const DENORMAL = 0x0002;
export const ZERO_DIVIDE = 0x0004;
export const OVERFLOW = 0x0008;
export const UNDERFLOW = 0x0010;
export const PRECISION = 0x0020;
export const EXCEPTIONS = 0x003f;
export const STACK_FAULT = 0x0040;
/** The error summary, and the busy bit that mirrors it. */
export const ERROR_SUMMARY = 0x8080;
export const C0 = 0x0100;
export const C1 = 0x0200;
export const C2 = 0x0400;
export const C3 = 0x4000;
export const CONDITION_CODES = C0 | C1 | C2 | C3;
export const TOP_SHIFT = 11;
export const TOP = 7 << TOP_SHIFT;

export const DEFAULT_CONTROL = 0x037f;
export const PRECISION_CONTROL_SHIFT = 8;
export const ROUNDING_CONTROL_SHIFT = 10;
export const [ROUND_NEAREST, ROUND_DOWN, ROUND_UP, ROUND_TO_ZERO] = [0, 1, 2, 3];
