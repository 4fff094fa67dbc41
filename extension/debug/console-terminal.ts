import * as vscode from 'vscode';
import { forTerminal, wrapWords } from '../workspace/terminal-text';

const CLEAR = '\x1bc';
const CTRL_C = '\x03';
const STYLES = { note: '\x1b[0;36m', warning: '\x1b[0;33m' };
const PLAIN = '\x1b[0m';

/** The guest's serial console. It outlives its session, and the next one takes it over. */
export class ConsoleTerminal implements vscode.Pseudoterminal {
  private static readonly free = new Set<ConsoleTerminal>();

  private readonly writes = new vscode.EventEmitter<string>();
  readonly onDidWrite = this.writes.event;
  private readonly terminal: vscode.Terminal;
  private session: vscode.DebugSession | undefined;
  /** The editor drops what is written before it has opened the terminal. */
  private early: string[] | undefined = [];
  private atLineStart = true;
  private columns = 80;

  static acquire(session: vscode.DebugSession): ConsoleTerminal {
    const [terminal = new ConsoleTerminal()] = ConsoleTerminal.free;
    ConsoleTerminal.free.delete(terminal);
    terminal.session = session;
    return terminal;
  }

  private constructor() {
    const iconPath = new vscode.ThemeIcon('chip');
    const options = { name: 'Pintos Console', pty: this, iconPath, isTransient: true };
    this.terminal = vscode.window.createTerminal(options);
  }

  release(): void {
    if (this.session) ConsoleTerminal.free.add(this);
    this.session = undefined;
  }

  startAfresh(): void {
    this.write(CLEAR);
    this.atLineStart = true;
    this.terminal.show();
  }

  write(text: string): void {
    if (!text) return;
    this.atLineStart = text.endsWith('\n');
    if (this.early) this.early.push(text);
    else this.writes.fire(forTerminal(text));
  }

  /** Our own words, on a line and in a colour of their own. */
  say(text: string, style: keyof typeof STYLES = 'note'): void {
    const lines = wrapWords(text.trimEnd(), this.columns);
    this.write(`${this.atLineStart ? '' : '\n'}${STYLES[style]}${lines}${PLAIN}\n`);
  }

  setDimensions({ columns }: vscode.TerminalDimensions): void {
    this.columns = columns;
  }

  open(dimensions: vscode.TerminalDimensions | undefined): void {
    if (dimensions) this.setDimensions(dimensions);
    this.writes.fire(forTerminal(this.early?.join('') ?? ''));
    this.early = undefined;
  }

  handleInput(text: string): void {
    const { session } = this;
    if (!session) return;
    // Keys that arrive as the session ends have nowhere to go.
    if (text !== CTRL_C) session.customRequest('pintos/input', { text }).then(undefined, () => {});
    else if (session.configuration.noDebug) void vscode.debug.stopDebugging(session);
    else void vscode.commands.executeCommand('workbench.action.debug.pause');
  }

  close(): void {
    ConsoleTerminal.free.delete(this);
    if (this.session) void vscode.debug.stopDebugging(this.session);
    this.session = undefined;
  }
}
