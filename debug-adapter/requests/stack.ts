import type { DebugProtocol } from '@vscode/debugprotocol';
import { posix } from 'node:path';
import { errors } from '../errors';
import type { Frame } from '../inspection/frame';
import { type FrameFormat, frameName } from '../inspection/frame-name';
import type { StackRow } from '../inspection/inspector';
import { describeThread, listThreads, nameThread } from '../inspection/thread-list';
import type { SessionState } from '../session-state';
import { addressText } from './client';
import type { Handlers } from './handlers';

/** The kernel's way from an interrupt to its handler, and from a thread to the next. */
const PLUMBING = /^(intr_(entry|exit|handler)|intr\w\w_stub|switch_(threads|entry)|schedule)$/;

export function stackRequests(state: SessionState): Handlers {
  const { client } = state;

  function toStackFrame(
    { id, entry, frame }: StackRow,
    format: FrameFormat,
  ): DebugProtocol.StackFrame {
    if (entry.kind !== 'code') {
      const name = entry.kind === 'note' ? entry.message : entry.name;
      return { id, name, line: 0, column: 0, presentationHint: 'label' };
    }
    const { paths, warnings } = state.launched();
    const { file, line } = entry.source ?? {};
    const path = file && paths.toLocal(file);
    if (path && entry.module) warnings.checkSource(path, entry.module);
    const missing: DebugProtocol.Source | undefined = file
      ? { name: posix.basename(file), origin: file, presentationHint: 'deemphasize' }
      : undefined;
    return {
      id,
      name: frameName(frame as Frame, format),
      source: client.source(path) ?? missing,
      line: client.line(line) ?? 0,
      column: line ? 1 - client.columnShift : 0,
      instructionPointerReference: addressText(entry.pc),
      presentationHint: !path || PLUMBING.test(entry.name) ? 'subtle' : 'normal',
    };
  }

  return {
    threads(): DebugProtocol.ThreadsResponse['body'] {
      const kernel = state.debuggee?.kernel;
      // A client offers Pause only if there is a thread, and it asks before the build is done.
      if (!kernel) return { threads: [{ id: 1, name: 'boot' }] };
      // The thread of the stop comes first, so that its frames are in view.
      const focus = state.inspector?.focus.id;
      const threads = listThreads(kernel)
        .sort((a, b) => Number(b.id === focus) - Number(a.id === focus))
        .map(({ id, thread }) => ({
          id,
          name: focus === undefined ? nameThread(thread) : describeThread(kernel, thread),
        }));
      state.knownThreads = new Set(threads.map(({ id }) => id));
      return { threads };
    },

    stackTrace(args: DebugProtocol.StackTraceArguments): DebugProtocol.StackTraceResponse['body'] {
      const rows = state.stopped().stack(args.threadId);
      const start = args.startFrame ?? 0;
      const page = rows.slice(start, args.levels ? start + args.levels : undefined);
      const format = { ...args.format, ...state.format(args.format) };
      return {
        stackFrames: page.map((row) => toStackFrame(row, format)),
        totalFrames: rows.length,
      };
    },

    exceptionInfo({
      threadId,
    }: DebugProtocol.ExceptionInfoArguments): DebugProtocol.ExceptionInfoResponse['body'] {
      const { stop, focus } = state.stopped();
      const { exception } = stop;
      if (!exception || (threadId ?? focus.id) !== focus.id) throw errors.noException();
      const { title, message, details, filter } = exception;
      return {
        exceptionId: title,
        description: message,
        breakMode: 'always',
        details: { message, typeName: filter, stackTrace: details },
      };
    },

    source({ source }: DebugProtocol.SourceArguments): never {
      throw errors.sourceNotFound(source?.origin ?? source?.name ?? 'The source');
    },
  };
}
