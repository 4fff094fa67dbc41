import { bare } from '../../debug-info/c-type';
import { DebugInfoError } from '../../debug-info/debug-info-error';
import type { DebugInfo } from '../../debug-info/debug-info';
import { Unavailable } from '../../debug-info/dwarf/location';
import { UserError } from '../../pintos/user-error';
import type { FrameContext } from '../values/frame-context';
import { valueText } from '../values/value-text';
import { valueView } from '../values/value-view';
import type { Value } from '../values/value';
import type { ValueFormat, VariableView } from '../values/variable-view';
import { isTrue } from './conversions';
import { Evaluator } from './evaluator';
import { isTypeName } from './names';
import { parseExpression } from './parse';
import { store } from './store';
import type { Expression } from './syntax-tree';

const FORMAT_SUFFIX = /,\s*([xhd])\s*$/;

export interface EvaluateOptions extends ValueFormat {
  /** For the Debug Console. A hover or a watch must never change the machine. */
  readonly allowAssignment?: boolean;
}

/** An expression that runs many times, as a breakpoint's condition or in a log message. */
export interface CompiledExpression {
  isTrue(frame: FrameContext): boolean;
  text(frame: FrameContext): string;
}

/** Like everything in this file, it throws only UserError. */
export function evaluateExpression(
  text: string,
  frame: FrameContext,
  options: EvaluateOptions = {},
): VariableView {
  return explained(() => {
    const { source, format } = splitFormat(text, options);
    const tree = parseIn(source, frame);
    const value = new Evaluator(frame, options.allowAssignment ? 'write' : 'read').evaluate(tree);
    // Evaluating a child's name must not assign again.
    const assigns = options.allowAssignment && /(?<![=!<>])=(?!=)|<<=|>>=/.test(source);
    return valueView({ name: source, value, path: assigns ? undefined : source }, frame, format);
  });
}

export function assignExpression(
  target: string,
  expression: string,
  frame: FrameContext,
  options: ValueFormat = {},
): VariableView {
  return explained(() => {
    const { source, format } = splitFormat(target, options);
    const value = valueOf(source, frame);
    assignTo(value, expression, frame);
    return valueView({ name: source, value, path: source }, frame, format);
  });
}

export function assignTo(target: Value, expression: string, frame: FrameContext): void {
  explained(() => store(target, valueOf(withoutNotes(expression, target), frame), frame));
}

/** Reports syntax errors at once, and unknown names when it runs. */
export function compileExpression(text: string): CompiledExpression {
  const { source, format } = splitFormat(text, {});
  const askedNames = new Set<string>();
  const plain = parseExpression(source, (name) => !askedNames.add(name));
  // Only an expression in which a name might be a type must be parsed again for each place.
  let last: { info: DebugInfo; pc: number; tree: Expression } | undefined;
  const treeFor = (frame: FrameContext): Expression => {
    if (askedNames.size === 0) return plain;
    const [info] = frame.modules;
    if (!last || last.info !== info || last.pc !== frame.pc) {
      last = { info, pc: frame.pc, tree: parseIn(source, frame) };
    }
    return last.tree;
  };
  const run = (frame: FrameContext): Value => new Evaluator(frame, 'read').evaluate(treeFor(frame));
  return {
    isTrue: (frame) => explained(() => isTrue(run(frame), frame)),
    text: (frame) => explained(() => valueText(run(frame), frame, format, 1)),
  };
}

function valueOf(text: string, frame: FrameContext): Value {
  return new Evaluator(frame, 'read').evaluate(parseIn(text, frame));
}

function parseIn(text: string, frame: FrameContext): Expression {
  return parseExpression(text, (name) => isTypeName(name, frame));
}

function splitFormat(text: string, format: ValueFormat): { source: string; format: ValueFormat } {
  const suffix = FORMAT_SUFFIX.exec(text);
  if (!suffix) return { source: text.trim(), format };
  return { source: text.slice(0, suffix.index).trim(), format: { hex: suffix[1] !== 'd' } };
}

/** The editor offers the shown text for editing, so `66 'A'` and `0x10 (user)` must be accepted. */
function withoutNotes(text: string, target: Value): string {
  if (bare(target.type).kind === 'array') return text;
  return /^\s*(-?\w+) (?:<\w|["'[]|\((?:NULL|user|kernel|unmapped|-?\d))/.exec(text)?.[1] ?? text;
}

function explained<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof DebugInfoError) throw new UserError(error.message);
    if (!(error instanceof Unavailable)) throw error;
    if (error.reason.startsWith('unmapped')) throw new UserError(`Cannot read ${error.reason}.`);
    const advice =
      error.reason === 'optimized out' ? ' Build with -O0 to keep every variable.' : '';
    throw new UserError(`The expression needs a value that is <${error.reason}>.${advice}`);
  }
}
