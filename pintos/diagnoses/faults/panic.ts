import type { RunningKernel } from '../../kernel/running-kernel';
import type { Examination } from '../examination';
import { blame, blamedFrame } from '../wording';
import { hintFor } from './panic-hints';

/** debug_panic(file, line, function, message, ...) */
const Argument = { file: 0, line: 1, function: 2, message: 3 } as const;
const CONVERSION = /%([-+ #0']*)(\d*)(?:\.\d+)?(hh|h|ll|l|j|z|t)?([a-zA-Z%])/g;
const MAX_FIELD_WIDTH = 32;
const TRAP_FLAG = 0x100;

/** Call at the first instruction of debug_panic. `cause` is the fault that led to it, if any. */
export function reportPanic(exam: Examination, cause?: string): void {
  const { kernel, machine } = exam;
  exam.report('panic', undefined, () => {
    const text = (index: number): string => kernel.readString(kernel.argument(index) ?? 0);
    const file = text(Argument.file).replace(/^(\.\.\/)+/, '');
    const where = `${text(Argument.function)} (${file}:${kernel.argument(Argument.line)})`;
    const said = formatMessage(kernel, text(Argument.message)).trim().replace(/\.$/, '');
    const stack = exam.stack().filter((frame) => frame.function !== 'debug_panic');
    const sentences = [`The kernel panics in ${where}: ${said}.`];
    if (cause !== undefined) sentences.push(`The cause: ${cause}.`);
    else {
      if (blamedFrame(stack) !== stack[0]) sentences.push(`It was called from ${blame(stack)}.`);
      sentences.push(...hintFor(text(Argument.function), said));
    }
    // One step back is the call, on the line that panics, unless a trap ran in between.
    const stepsBack = machine.registers.eflags & TRAP_FLAG ? 0 : 1;
    return { message: sentences.join(' '), stack, position: machine.position - stepsBack };
  });
}

/** Fills in the panic's format from its arguments, as the kernel is about to. */
function formatMessage(kernel: RunningKernel, format: string): string {
  let next = Argument.message + 1;
  const word = (): number => kernel.argument(next++) ?? 0;
  const convert = (flags: string, length: string | undefined, letter: string): string => {
    if (letter === '%') return '%';
    if (letter === 's') return kernel.readString(word());
    if (letter === 'c') return String.fromCharCode(word() & 0xff);
    const wide = length === 'll' || length === 'j';
    const value = BigInt(word()) | (wide ? BigInt(word()) << 32n : 0n);
    if (letter === 'd' || letter === 'i') return String(BigInt.asIntN(wide ? 64 : 32, value));
    if (letter === 'u') return String(value);
    if (letter === 'o') return value.toString(8);
    return (letter === 'p' || flags.includes('#') ? '0x' : '') + value.toString(16);
  };
  return format.replace(
    CONVERSION,
    (_all, flags: string, width: string, length: string | undefined, letter: string) =>
      convert(flags, length, letter).replace(/^[\da-f]+$/, (digits) =>
        digits.padStart(flags.includes('0') ? Math.min(Number(width), MAX_FIELD_WIDTH) : 0, '0'),
      ),
  );
}
