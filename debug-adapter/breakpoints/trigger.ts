import { messageOf } from '../../pintos/user-error';
import { errors, notices } from '../errors';
import { compileExpression } from '../expressions/evaluate';
import { liveFrame } from '../inspection/frame';
import type { Debuggee } from '../runtime/debuggee';
import type { FrameContext } from '../values/frame-context';
import type { BreakpointSpec } from './breakpoint';

const HIT_TESTS: Record<string, (count: number, operand: number) => boolean> = {
  '==': (count, operand) => count === operand,
  '>=': (count, operand) => count >= operand,
  '<=': (count, operand) => count <= operand,
  '>': (count, operand) => count > operand,
  '<': (count, operand) => count < operand,
  '%': (count, operand) => count % operand === 0,
};

function compileHitCondition(text: string): (count: number) => boolean {
  const match = /^\s*(==?|[<>]=?|%)?\s*(\d+)\s*$/.exec(text);
  if (!match || (match[1] === '%' && Number(match[2]) === 0)) throw errors.badHitCondition(text);
  const test = HIT_TESTS[match[1]] ?? HIT_TESTS['=='];
  return (count) => test(count, Number(match[2]));
}

/** Expressions stand in braces. */
function compileLogMessage(template: string): (frame: FrameContext) => string {
  const parts = template.split(/\{([^{}]+)\}/).map((part, index) => {
    if (index % 2 === 0) return () => part;
    const expression = compileExpression(part);
    return (frame: FrameContext) => {
      try {
        return expression.text(frame);
      } catch (error) {
        return `<${messageOf(error)}>`;
      }
    };
  });
  return (frame) => parts.map((part) => part(frame)).join('');
}

/** A breakpoint's condition, hit count and log message. The constructor throws on bad syntax. */
export class Trigger {
  private readonly condition: { isTrue(frame: FrameContext): boolean } | undefined;
  private readonly hitTest: ((count: number) => boolean) | undefined;
  private readonly log: ((frame: FrameContext) => string) | undefined;
  private count = 0;

  constructor(
    private readonly debuggee: Debuggee,
    { condition, hitCondition, logMessage }: BreakpointSpec,
  ) {
    if (condition?.trim()) this.condition = compileExpression(condition);
    if (hitCondition?.trim()) this.hitTest = compileHitCondition(hitCondition);
    if (logMessage) this.log = compileLogMessage(logMessage);
  }

  /** Whether to stop. Going backwards nothing is counted or logged, and any count will do. */
  fire(counting: boolean, hiddenFrames = 0): boolean {
    if (this.log && !counting) return false;
    const frame = this.condition || this.log ? liveFrame(this.debuggee, hiddenFrames) : undefined;
    try {
      if (frame && this.condition?.isTrue(frame) === false) return false;
    } catch (error) {
      this.debuggee.warnings.say(notices.conditionFailed(messageOf(error)));
      return true;
    }
    if (!counting) return true;
    if (this.hitTest?.(++this.count) === false) return false;
    if (!frame || !this.log) return true;
    const { file, line } = frame.entry.source ?? {};
    this.debuggee.print(this.log(frame), { file, line });
    return false;
  }
}
