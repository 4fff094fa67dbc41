import type { DebugProtocol } from '@vscode/debugprotocol';
import type { MemoryTarget } from '../breakpoints/memory-watcher';
import type { VariableName } from '../custom-protocol';
import { errors } from '../errors';
import { completeExpression } from '../expressions/completions';
import { assignExpression, evaluateExpression } from '../expressions/evaluate';
import type { Frame } from '../inspection/frame';
import { interruptScope, scopesOf, type Scope } from '../inspection/scopes';
import type { SessionState } from '../session-state';
import type { VariableView } from '../values/variable-view';
import type { Handlers } from './handlers';
import { referenceTo } from './memory';

/** The bytes behind a variable or an expression. */
export function targetOfVariable(
  state: SessionState,
  { name, variablesReference, frameId }: VariableName,
  size?: number,
): MemoryTarget {
  const inspector = state.stopped();
  const frame = variablesReference
    ? inspector.container(variablesReference).frame
    : inspector.frame(frameId);
  const { storage, evaluateName } = variablesReference
    ? inspector.child(variablesReference, name, {})
    : evaluateExpression(name, frame);
  if (!storage?.size) throw errors.notInMemory(name);
  // An element's or a member's own name, such as [3], says too little.
  const label = /^\w+$/.test(name) ? name : (evaluateName ?? name);
  return inspector.targetIn(frame, label, storage.address, size ?? storage.size);
}

export function variableRequests(state: SessionState): Handlers {
  function toVariable(view: VariableView, frame: Frame): DebugProtocol.Variable {
    const { name, value, type, evaluateName, indexedCount, memoryReference } = view;
    const children = view.children?.bind(view);
    const isIndexed = indexedCount !== undefined;
    return {
      name,
      value,
      type: state.client.abilities.supportsVariableType ? type : undefined,
      evaluateName,
      variablesReference: children
        ? state.stopped().addContainer({ frame, isIndexed, children })
        : 0,
      indexedVariables: indexedCount,
      memoryReference:
        memoryReference === undefined ? undefined : referenceTo(state, memoryReference, frame),
      presentationHint: view.assign ? undefined : { attributes: ['readOnly'] },
    };
  }

  /** The answers to evaluate and to assignments are a variable without its names. */
  function toResult(view: VariableView, frame: Frame): DebugProtocol.SetVariableResponse['body'] {
    const { value, type, variablesReference, indexedVariables, memoryReference } = toVariable(
      view,
      frame,
    );
    return { value, type, variablesReference, indexedVariables, memoryReference };
  }

  function toScope(scope: Scope, frame: Frame): DebugProtocol.Scope {
    return {
      name: scope.name,
      presentationHint: scope.hint,
      expensive: scope.expensive ?? false,
      variablesReference: state
        .stopped()
        .addContainer({ frame, children: (_page, format) => scope.variables(format) }),
    };
  }

  return {
    scopes({ frameId }: DebugProtocol.ScopesArguments): DebugProtocol.ScopesResponse['body'] {
      const inspector = state.stopped();
      const { debuggee } = inspector;
      const { entry, frame } = inspector.row(frameId);
      if (!frame || entry.kind === 'note') return { scopes: [] };
      inspector.selected = frame;
      const scopes =
        entry.kind === 'interrupt'
          ? [interruptScope(debuggee, frame, entry)]
          : scopesOf(debuggee, frame);
      return { scopes: scopes.map((scope) => toScope(scope, frame)) };
    },

    variables(args: DebugProtocol.VariablesArguments): DebugProtocol.VariablesResponse['body'] {
      const container = state.stopped().container(args.variablesReference);
      const { frame, isIndexed } = container;
      if (args.filter && (args.filter === 'indexed') !== Boolean(isIndexed))
        return { variables: [] };
      const start = args.start ?? 0;
      const count = args.count || undefined;
      const all = container.children(isIndexed ? { start, count } : {}, state.format(args.format));
      const views = isIndexed ? all : all.slice(start, count && start + count);
      container.shown ??= new Map();
      for (const view of views) container.shown.set(view.name, view);
      return { variables: views.map((view) => toVariable(view, frame)) };
    },

    setVariable({ variablesReference, name, value, format }: DebugProtocol.SetVariableArguments) {
      const inspector = state.stopped();
      const view = inspector.child(variablesReference, name, state.format(format));
      if (!view.assign) throw errors.readOnly(name);
      const result = toResult(view.assign(value), inspector.container(variablesReference).frame);
      state.announceChange();
      return result;
    },

    setExpression({ expression, value, frameId, format }: DebugProtocol.SetExpressionArguments) {
      const frame = state.stopped().frame(frameId);
      const view = assignExpression(expression, value, frame, state.format(format));
      state.announceChange();
      return toResult(view, frame);
    },

    evaluate(args: DebugProtocol.EvaluateArguments): DebugProtocol.EvaluateResponse['body'] {
      const frame = state.stopped().frame(args.frameId);
      const allowAssignment = args.context === 'repl';
      const edits = frame.edits;
      const view = evaluateExpression(String(args.expression ?? ''), frame, {
        ...state.format(args.format),
        allowAssignment,
      });
      if (frame.edits !== edits) state.announceChange();
      const { value, variablesReference = 0, ...rest } = toResult(view, frame);
      return { result: value, variablesReference, ...rest };
    },

    completions(
      args: DebugProtocol.CompletionsArguments,
    ): DebugProtocol.CompletionsResponse['body'] {
      if (!state.inspector) return { targets: [] };
      const origin = 1 - state.client.columnShift;
      const text =
        args.text.split('\n')[(args.line ?? 1) - 1 + state.client.lineShift] ?? args.text;
      const found = completeExpression(
        text,
        args.column - origin,
        state.inspector.frame(args.frameId),
      );
      return {
        targets: found.map(({ label, kind, start, length }) => ({
          label,
          type: kind,
          // VS Code counts `start` from 0 and then hides every item. It replaces by `length` alone.
          start: state.client.abilities.clientID === 'vscode' ? undefined : start + origin,
          length,
        })),
      };
    },
  };
}
