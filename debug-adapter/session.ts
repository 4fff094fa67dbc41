import { DebugSession, Event, Response } from '@vscode/debugadapter';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { messageOf, UserError } from '../pintos/user-error';
import { DebugInfoError } from '../debug-info/debug-info-error';
import { errors, notices, ProtocolError, QuietError } from './errors';
import { breakpointRequests } from './requests/breakpoints';
import { withoutLinks } from './requests/client';
import { customRequests } from './requests/custom';
import { disassemblyRequests } from './requests/disassembly';
import { executionRequests } from './requests/execution';
import type { Handlers } from './requests/handlers';
import { lifecycleRequests } from './requests/lifecycle';
import { memoryRequests } from './requests/memory';
import { stackRequests } from './requests/stack';
import { variableRequests } from './requests/variables';
import { SessionState } from './session-state';

/** The editor shows these failures in place, so a notification would be one too many. */
const ANSWERED_IN_PLACE =
  /^(evaluate|completions|variables|scopes|stackTrace|readMemory|pintos\/.*)$/;
const REFUSED = 1;
const INTERNAL_ERROR = 2;

/** The protocol's transport: it finds each request's handler, and turns errors into responses. */
export class PintosSession extends DebugSession {
  private readonly state = new SessionState(
    (name, body) => this.emitEvent(name, body),
    () => this.shutdown(),
  );
  private readonly handlers: Handlers = Object.assign(
    {},
    ...[
      lifecycleRequests,
      breakpointRequests,
      executionRequests,
      stackRequests,
      variableRequests,
      memoryRequests,
      disassemblyRequests,
      customRequests,
    ].map((requests) => requests(this.state)),
  ) as Handlers;
  /** While a handler runs. Its response must precede the events that it causes. */
  private heldEvents: Event[] | undefined;

  override shutdown(): void {
    this.state.close();
    super.shutdown();
  }

  protected override dispatchRequest(request: DebugProtocol.Request): void {
    const response: DebugProtocol.Response = new Response(request);
    const succeed = (body: unknown): void => this.sendResponse({ ...response, body });
    const fail = (error: unknown): void => this.sendFailure(response, error);
    const held: Event[] = (this.heldEvents = []);
    try {
      const result = this.handlerOf(request.command)((request.arguments ?? {}) as never);
      if (result instanceof Promise) result.then(succeed, fail);
      else succeed(result);
    } catch (error) {
      fail(error);
    }
    this.heldEvents = undefined;
    for (const event of held) this.sendEvent(event);
  }

  private handlerOf(command: string): Handlers[string] {
    const plugins = this.state.debuggee?.plugins ?? [];
    const tables: Handlers[] = [this.handlers, ...plugins.map((plugin) => plugin.requests ?? {})];
    const table = tables.find((candidate) => Object.hasOwn(candidate, command));
    if (!table) throw errors.unknownRequest(command);
    return table[command];
  }

  private emitEvent(name: string, body: unknown): void {
    const event = new Event(name, body);
    if (this.heldEvents) this.heldEvents.push(event);
    else this.sendEvent(event);
  }

  private sendFailure(response: DebugProtocol.Response, error: unknown): void {
    const expected = error instanceof UserError || error instanceof DebugInfoError;
    const message = expected ? error.message : notices.internalError(messageOf(error));
    if (!expected) console.error(error);
    const showUser = !(error instanceof QuietError) && !ANSWERED_IN_PLACE.test(response.command);
    // Clients replace only the braces that name a variable, and there are none.
    const details = {
      id: expected ? REFUSED : INTERNAL_ERROR,
      format: showUser ? withoutLinks(message) : message,
      showUser,
    };
    const short = error instanceof ProtocolError ? error.word : message;
    this.sendResponse({ ...response, success: false, message: short, body: { error: details } });
  }
}
