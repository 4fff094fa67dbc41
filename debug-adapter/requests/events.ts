import type { DebugProtocol } from '@vscode/debugprotocol';
import type { BreakpointStatus } from '../breakpoints/breakpoint';
import { Inspector } from '../inspection/inspector';
import { listThreads } from '../inspection/thread-list';
import type { DebuggeeListener, Output } from '../runtime/debuggee';
import type { Stop } from '../runtime/stop';
import type { SessionState } from '../session-state';
import { withoutLinks } from './client';

/** Tells the client what the debuggee does. */
export class ProtocolEvents implements DebuggeeListener {
  constructor(private readonly state: SessionState) {}

  output({ text, category, path, line }: Output): void {
    const { client } = this.state;
    const source = client.source(path);
    const body: DebugProtocol.OutputEvent['body'] = {
      category,
      output: category === 'important' ? withoutLinks(text) : text,
    };
    this.event('output', source ? { ...body, source, line: client.line(line) } : body);
  }

  stopped(stop: Stop): void {
    const inspector = (this.state.inspector = new Inspector(this.state.launched(), stop));
    const { exception, breakpointIds } = stop;
    const body: DebugProtocol.StoppedEvent['body'] = {
      reason: stop.cause,
      description: exception?.title ?? stop.description,
      text: exception?.message,
      threadId: inspector.focus.id,
      allThreadsStopped: true,
      hitBreakpointIds: breakpointIds?.length ? breakpointIds : undefined,
    };
    this.event('stopped', body);
  }

  continued(): void {
    this.state.inspector = undefined;
    const [{ id }] = listThreads(this.state.launched().kernel);
    this.event('continued', { threadId: id, allThreadsContinued: true });
  }

  /** Clients ask for the threads at each stop, and in between only when told to. */
  progressed(): void {
    const before = this.state.knownThreads;
    const now = new Set(listThreads(this.state.launched().kernel).map(({ id }) => id));
    this.state.knownThreads = now;
    for (const threadId of before) {
      if (!now.has(threadId)) this.event('thread', { reason: 'exited', threadId });
    }
    for (const threadId of now) {
      if (!before.has(threadId)) this.event('thread', { reason: 'started', threadId });
    }
  }

  ended(exitCode: number): void {
    this.state.inspector = undefined;
    this.event('exited', { exitCode });
    this.event('terminated', undefined);
  }

  breakpointChanged(status: BreakpointStatus): void {
    this.event('breakpoint', {
      reason: 'changed',
      breakpoint: this.state.client.breakpoint(status),
    });
  }

  event(name: string, body: unknown): void {
    this.state.sendEvent(name, body);
  }
}
