import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { temporaryFolder } from '../../support/sample-variant';

const DUMP_SCRIPT = fileURLToPath(new URL('gdb-dump.py', import.meta.url));

export interface GdbVariable {
  name: string;
  value?: string;
  enumerator?: string;
  text?: string;
  float?: number;
  children?: GdbVariable[];
}

export interface GdbFrame {
  name: string | null;
  pc: number;
  sp: number;
  file: string | null;
  line: number;
  locals: GdbVariable[];
  statics: GdbVariable[];
}

/** A row of ours, from a view or from the protocol. */
export interface Row {
  name: string;
  value: string;
  rows(): Promise<Row[]>;
}

export const DUMP = 'python dump()';

/** Runs GDB's commands, and returns the stack at each DUMP among them. */
export async function askGdb(program: string, commands: string[]): Promise<GdbFrame[][]> {
  const script = join(temporaryFolder(), 'commands');
  writeFileSync(script, commands.join('\n'));
  const options = ['-nx', '-batch', '-iex', 'set debuginfod enabled off', '-x', DUMP_SCRIPT];
  const { stdout } = await promisify(execFile)('gdb', [...options, '-x', script, program], {
    maxBuffer: 1 << 30,
  });
  return [...stdout.matchAll(/^DUMP (.*)$/gm)].map(([, json]) => JSON.parse(json));
}

/** Counts what was compared with GDB, and lists what differed. */
export class Agreement {
  stops = 0;
  frames = 0;
  values = 0;
  /** Where GDB has no answer: it calls the value optimised out, or cannot read it. */
  unanswered = 0;
  readonly differences: string[] = [];

  frame(theirs: GdbFrame, ours: string | undefined, where: string): boolean {
    this.frames++;
    const expected = `${theirs.name} ${theirs.file}:${theirs.line}`;
    if (ours !== expected) this.differences.push(`${where}: GDB has ${expected}, we have ${ours}`);
    return ours === expected;
  }

  async variables(theirs: GdbVariable[], ours: Row[], where: string): Promise<void> {
    const raw = ours.find(({ name }) => name === '[raw]');
    if (raw) ours = await raw.rows();
    for (const variable of theirs) {
      const row = ours.find(({ name }) => name === variable.name);
      const path = `${where} ${variable.name}`;
      if (variable.value !== undefined) {
        this.values++;
        if (!row || !agrees(variable, row.value)) {
          this.differences.push(`${path}: GDB has ${variable.value}, we have ${row?.value}`);
        }
      } else if (!variable.children) this.unanswered++;
      if (variable.children)
        await this.variables(variable.children, (await row?.rows()) ?? [], path);
    }
  }

  toString(): string {
    const { stops, frames, values, unanswered, differences } = this;
    return `${stops} stops, ${frames} frames, ${values} values (${unanswered} more unknown to GDB), ${differences.length} differences`;
  }
}

function agrees({ value, enumerator, text, float }: GdbVariable, shown: string): boolean {
  const [first] = shown.split(' ');
  if (float) {
    const round = float === 4 ? Math.fround : Number;
    return first === value || round(Number(first)) === Number(value);
  }
  if (text !== undefined && !shown.includes(`"${text}`)) return false;
  if (enumerator?.replace(/[()]/g, '') === shown) return true;
  const number = { true: '1', false: '0' }[first] ?? first;
  return /^(-?\d+|0x[\da-f]+)$/.test(number) && BigInt(number) === BigInt(value!);
}
