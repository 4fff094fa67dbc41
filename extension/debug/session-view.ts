import { join } from 'node:path';
import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import type { BuildEvent, CustomEvents } from '../../debug-adapter/custom-protocol';
import type { BuildResult } from '../../pintos/build/build-result';
import { buildReporter } from '../build/build-reporter';
import { plainText } from '../workspace/commands';
import { ConsoleTerminal } from './console-terminal';
import { showCallStack } from './debug-view';
import { startAgain } from './start-again';

/** Shows one session's build and console. It listens to the protocol, to get both in order. */
export class SessionView implements vscode.DebugAdapterTracker {
  private terminal: ConsoleTerminal | undefined;
  /** What was said before the boot, which the new console would lose. */
  private notes: string[] = [];
  private hasStopped = false;
  private endProgress: (() => void) | undefined;

  constructor(private readonly session: vscode.DebugSession) {}

  onDidSendMessage(message: DebugProtocol.ProtocolMessage): void {
    if (message.type !== 'event') return;
    const { event, body } = message as { event?: string; body?: unknown };
    if (event === 'output') this.onOutput(body as DebugProtocol.OutputEvent['body']);
    else if (event === 'stopped') this.onStopped(body as DebugProtocol.StoppedEvent['body']);
    else if (event === 'pintos/build') this.onBuild(body as BuildEvent);
    else if (event === 'pintos/booted') this.onBooted();
    else if (event === 'pintos/idle') void this.onIdle(body as CustomEvents['pintos/idle']);
  }

  onWillStopSession(): void {
    this.endProgress?.();
    this.terminal?.release();
    this.terminal = undefined;
  }

  onExit(): void {
    this.onWillStopSession();
  }

  private onOutput({ category, output }: DebugProtocol.OutputEvent['body']): void {
    if (category === 'telemetry') return;
    if (!this.terminal) this.notes.push(output);
    else if (category === 'stdout') this.terminal.write(output);
    else this.terminal.say(output, category === 'console' ? 'note' : 'warning');
  }

  private onStopped({ reason }: DebugProtocol.StoppedEvent['body']): void {
    if (!this.hasStopped || reason === 'exception') showCallStack();
    this.hasStopped = true;
  }

  private onBuild(event: BuildEvent): void {
    if (event.phase === 'output') {
      buildReporter.output.append(event.text);
      return;
    }
    this.endProgress?.();
    if (event.phase === 'finished') {
      buildReporter.finished(event.result, () => this.retry(event.result));
      return;
    }
    buildReporter.output.clear();
    void vscode.window.withProgress(
      { location: vscode.ProgressLocation.Window, title: 'Building Pintos' },
      () => new Promise<void>((resolve) => (this.endProgress = resolve)),
    );
  }

  private retry({ root, findings }: BuildResult): Promise<void> {
    const project = findings.find((finding) => finding.project)?.project;
    return startAgain(this.session, project ? { kernel: join(root, project, 'build') } : {});
  }

  private onBooted(): void {
    this.terminal ??= ConsoleTerminal.acquire(this.session);
    this.terminal.startAfresh();
    for (const note of this.notes) this.terminal.say(note);
    this.notes = [];
  }

  private async onIdle({ message }: CustomEvents['pintos/idle']): Promise<void> {
    const answer = await vscode.window.showInformationMessage(plainText(message), 'Stop');
    if (answer && this.terminal) await vscode.debug.stopDebugging(this.session);
  }
}
