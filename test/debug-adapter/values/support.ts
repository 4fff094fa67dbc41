import { evaluateExpression } from '../../../debug-adapter/expressions/evaluate';
import type { FrameContext } from '../../../debug-adapter/values/frame-context';
import type { VariableView } from '../../../debug-adapter/values/variable-view';

export function rowsOf(views: VariableView[]): string[] {
  return views.map(({ name, value }) => `${name} = ${value}`);
}

/** The Debug Console of one frame. */
export function consoleOf(frame: FrameContext) {
  const view = (text: string) => evaluateExpression(text, frame, { allowAssignment: true });
  return {
    frame,
    view,
    show: (text: string) => view(text).value,
    /** With addresses left out, since the compiler chooses them. */
    outline: (text: string) => view(text).value.replace(/0xc000[\da-f]{4}/g, 'ADDRESS'),
    open: (text: string) => rowsOf(view(text).children!()),
  };
}
