import { join } from 'node:path';
import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import type { BuildEvent } from '../../debug-adapter/custom-protocol';
import type { BuildResult } from '../../pintos/build/build-result';
import { buildReporter } from '../build/build-reporter';
import { showBuildProgress } from './build-progress';
import { ConsoleTerminal } from './console-terminal';
import { showCallStack } from './debug-view';
import { markIdle } from './idle-session';
import { startAgain } from './start-again';

/** Shows one session's build and console. It listens to the protocol, to get both in order. */
export class SessionView implements vscode.DebugAdapterTracker {
  private terminal: ConsoleTerminal | undefined;
  /** What was said before the boot, which the new console would lose. */
  private notes: string[] = [];
  private hasStopped = false;
  private diagnoses = 0;
  private progress: vscode.Disposable | undefined;

  constructor(private readonly session: vscode.DebugSession) {}

  onDidSendMessage(message: DebugProtocol.ProtocolMessage): void {
    if (message.type !== 'event') return;
    const { event, body } = message as { event?: string; body?: unknown };
    if (event === 'output') this.onOutput(body as DebugProtocol.OutputEvent['body']);
    else if (event === 'stopped') this.onStopped(body as DebugProtocol.StoppedEvent['body']);
    else if (event === 'pintos/build') this.onBuild(body as BuildEvent);
    else if (event === 'pintos/booted') this.onBooted();
    else if (event === 'pintos/idle') this.onIdle();
    else if (event === 'pintos/diagnosis') this.diagnoses++;
    else if (event === 'exited') this.recallDiagnoses();
  }

  onWillStopSession(): void {
    markIdle(this.session, false);
    this.progress?.dispose();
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
    markIdle(this.session, false);
  }

  private onBuild(event: BuildEvent): void {
    if (event.phase === 'output') {
      buildReporter.output.append(event.text);
      return;
    }
    this.progress?.dispose();
    if (event.phase === 'finished') {
      buildReporter.finished(event.result, () => this.retry(event.result));
      return;
    }
    buildReporter.output.clear();
    this.progress = showBuildProgress(() => void vscode.debug.stopDebugging(this.session));
  }

  private retry({ root, findings }: BuildResult): Promise<void> {
    const project = findings.find((finding) => finding.project)?.project;
    return startAgain(this.session, project ? { kernel: join(root, project, 'build') } : {});
  }

  private onBooted(): void {
    markIdle(this.session, false);
    this.diagnoses = 0;
    this.terminal ??= ConsoleTerminal.acquire(this.session);
    this.terminal.startAfresh();
    for (const note of this.notes) this.terminal.say(note);
    this.notes = [];
  }

  private onIdle(): void {
    markIdle(this.session, true);
    this.terminal?.say('F5 builds and runs again. Shift+F5 stops.');
  }

  /** The kernel's statistics have pushed them out of sight by now. */
  private recallDiagnoses(): void {
    if (this.diagnoses === 0) return;
    const what = this.diagnoses === 1 ? 'one diagnosis' : `${this.diagnoses} diagnoses`;
    this.terminal?.say(`This run had ${what}. See above, or in Problems.`, 'warning');
  }
}
