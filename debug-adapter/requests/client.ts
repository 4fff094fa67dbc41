import type { DebugProtocol } from '@vscode/debugprotocol';
import { basename } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { hex } from '../../pintos/kernel/layout';
import type { BreakpointStatus } from '../breakpoints/breakpoint';

const ADDRESS_DIGITS = 8;

export function addressText(address: number): string {
  return hex(address, ADDRESS_DIGITS);
}

/** VS Code makes a link of `[text](command:…)` in a notification, also within a guest's name. */
export function withoutLinks(text: string): string {
  return text.replaceAll('](', ']\u200b(');
}

/** How the client counts and names things, as it said in `initialize`. */
export class Client {
  abilities: Partial<DebugProtocol.InitializeRequestArguments> = {};

  /** What to take from our lines, which start at 1, to get the client's. */
  get lineShift(): number {
    return this.abilities.linesStartAt1 === false ? 1 : 0;
  }

  get columnShift(): number {
    return this.abilities.columnsStartAt1 === false ? 1 : 0;
  }

  line(line: number | undefined): number | undefined {
    return line && line - this.lineShift;
  }

  source(path: string | undefined): DebugProtocol.Source | undefined {
    if (path === undefined) return undefined;
    const asUri = this.abilities.pathFormat === 'uri';
    return { name: basename(path), path: asUri ? pathToFileURL(path).href : path };
  }

  pathOf({ path = '' }: DebugProtocol.Source): string {
    return path.startsWith('file:') ? fileURLToPath(path) : path;
  }

  breakpoint(status: BreakpointStatus): DebugProtocol.Breakpoint {
    const { id, verified, message, address } = status;
    return {
      id,
      verified,
      message,
      reason: verified ? undefined : status.pending ? 'pending' : 'failed',
      source: this.source(status.path),
      line: this.line(status.line),
      instructionReference: address === undefined ? undefined : addressText(address),
    };
  }
}
