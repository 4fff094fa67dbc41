import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { FrameContext } from '../../../debug-adapter/values/frame-context';
import { DWARF_REGISTERS } from '../../../debug-info/activation';
import { DebugInfo } from '../../../debug-info/debug-info';
import { ElfFile } from '../../../debug-info/elf/elf-file';
import { MemoryDisk } from '../../../emulator/disk-image';
import { Machine } from '../../../emulator/machine';
import { PHYS_BASE } from '../../../pintos/kernel/layout';
import { NO_COMPILER, temporaryFolder } from '../../support/sample-variant';

export const FIXTURES = fileURLToPath(new URL('../fixtures', import.meta.url));
export const FLOW = ['flow.c', 'secret.c'];

/** For a test's `skip` option. */
export function lacking(...tools: string[]): string | false {
  const missing = tools.find((tool) => spawnSync(tool, ['--version']).status !== 0);
  return NO_COMPILER || (missing !== undefined && `needs ${missing}`);
}

/** A small program that runs on the bare emulator. `command` is the compiler and its options. */
export class Fixture {
  readonly path = join(temporaryFolder(), 'fixture');
  readonly info: DebugInfo;

  constructor(sources: string[], command = 'gcc -O0') {
    const [compiler, ...options] = command.split(' ');
    const run = (tool: string, args: string[]) => execFileSync(tool, args, { cwd: FIXTURES });
    const common = ['-m32', '-c', '-w', '-ffreestanding', '-fno-pic', '-fno-stack-protector'];
    const objects = ['boot.S', ...sources].map((source) => {
      const object = `${this.path}-${basename(source)}.o`;
      if (source === 'boot.S') run('gcc', [...common, '-Wa,--gstabs', source, '-o', object]);
      else run(compiler, [...common, '-march=i686', '-g', ...options, source, '-o', object]);
      return object;
    });
    const link = ['-melf_i386', '-N', '-T', 'link.lds', '-o', this.path, ...objects];
    execFileSync('ld', link, { cwd: FIXTURES, stdio: 'pipe' });
    this.info = new DebugInfo(new ElfFile(readFileSync(this.path), 'fixture'));
  }

  /** Where a comment is in a source file. */
  find(name: string, comment: string): { file: string; line: number } {
    const lines = readFileSync(resolve(FIXTURES, name), 'utf8').split('\n');
    return {
      file: resolve(FIXTURES, name),
      line: lines.findIndex((text) => text.includes(comment)) + 1,
    };
  }

  /** A machine at the first instruction of main. */
  boot(): Machine {
    const { elf } = this.info;
    const disk = new MemoryDisk(Uint8Array.from(elf.read(PHYS_BASE + 0x7c00, 512)));
    const machine = new Machine({ memoryBytes: 4 << 20, disks: [disk], translate: false });
    for (const { address, data } of elf.segments) {
      machine.memory.writePhysical(address - PHYS_BASE, data);
    }
    runTo(machine, [elf.symbols.function('main')!.address]);
    return machine;
  }

  /** The stack, innermost first, when the line with this comment is first reached. */
  stopAt(name: string, comment: string, threadAddress?: () => number): FrameContext[] {
    const { file, line } = this.find(name, comment);
    const machine = this.boot();
    runTo(machine, this.info.breakpointAt(file, line)!.addresses);
    return stackOf(machine, this.info, threadAddress);
  }
}

function runTo(machine: Machine, addresses: number[]): void {
  const hooks = addresses.map((address) => machine.onExecute(address, () => machine.requestStop()));
  const { kind } = machine.run(1_000_000);
  if (kind !== 'requested') throw new Error(`The fixture ended early: ${kind}`);
  hooks.forEach((hook) => hook.dispose());
}

/** The frames down to main, inlined ones included. */
export function stackOf(machine: Machine, info: DebugInfo, thread?: () => number): FrameContext[] {
  const live = machine.registers as unknown as Record<string, number>;
  const readMemory = (address: number, length: number) => machine.memory.read(address, length);
  const levels: FrameContext[][] = [];
  let registers: (number | undefined)[] | undefined = DWARF_REGISTERS.map((name) => live[name]);
  while (registers?.[8] !== undefined && levels.length < 50) {
    const level = levels.length;
    const saved: (number | undefined)[] = registers;
    const pc = saved[8]! - (level > 0 ? 1 : 0);
    const sources = info.framesAt(pc);
    levels.push(
      sources.map((_, inlineDepth) => ({
        modules: [info],
        pc,
        inlineDepth,
        get threadAddress() {
          return thread?.();
        },
        register: (name) =>
          level === 0 ? live[name] : saved[DWARF_REGISTERS.indexOf(name as 'eax')],
        readMemory,
        writeMemory: (address, bytes) => machine.memory.write(address, bytes),
        setRegister: (name, value) => level === 0 && Reflect.set(live, name, value),
        caller: () => levels[level + 1]?.[0],
      })),
    );
    if (sources.at(-1)!.name === 'main') break;
    registers = info.unwind(pc, { register: (number) => saved[number], readMemory })?.registers;
  }
  return levels.flat();
}
