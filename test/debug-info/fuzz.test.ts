import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { completeExpression } from '../../debug-adapter/expressions/completions';
import { evaluateExpression } from '../../debug-adapter/expressions/evaluate';
import type { FrameContext } from '../../debug-adapter/values/frame-context';
import { globalViews, localViews } from '../../debug-adapter/values/scopes';
import type { VariableView } from '../../debug-adapter/values/variable-view';
import { DebugInfo } from '../../debug-info/debug-info';
import { DebugInfoError } from '../../debug-info/debug-info-error';
import { ElfFile } from '../../debug-info/elf/elf-file';
import { UserError } from '../../pintos/user-error';
import { Fixture, FLOW, lacking, stackOf } from './support/fixture';

const RUNS = Number(process.env.FUZZ_RUNS ?? 40);

const PROGRAMS: [sources: string[], command: string, comment: string][] = [
  [FLOW, 'gcc -O', 'in length'],
  [FLOW, 'gcc -O -gdwarf-4 -fno-asynchronous-unwind-tables', 'last in scale'],
  [FLOW, 'gcc -O2 -fpie -g0 -fno-asynchronous-unwind-tables', ''],
  [FLOW, 'clang -O1 -gdwarf-5', 'table is full'],
  [['types.c'], 'gcc -O0', 'stop here'],
  [['kernel.c'], 'gcc -O0', 'stop here'],
];

const anyByte = fc.oneof(fc.constantFrom(0, 1, 0x7f, 0x80, 0xff), fc.nat(255));
const mutations = fc.array(
  fc.record({ place: fc.noBias(fc.nat()), byte: anyByte, length: fc.constantFrom(1, 1, 1, 4) }),
  { minLength: 1, maxLength: 4 },
);

/** Anything but our own, explained errors fails the test. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof DebugInfoError || error instanceof UserError) return undefined;
    throw error;
  }
}

function open(view: VariableView, depth: number): void {
  assert.ok(view.value.length < 5000, 'a value stays short');
  if (depth === 0) return;
  const children = attempt(() => view.children?.({ count: 3 })) ?? [];
  children.slice(0, 12).forEach((child) => open(child, depth - 1));
}

/** Asks all that a debug session would. */
function useEverything(info: DebugInfo, stack: FrameContext[]): void {
  for (const file of attempt(() => info.sourceFiles()) ?? []) {
    attempt(() => info.codeLines(file).map((line) => info.breakpointAt(file, line)));
  }
  attempt(() => info.functionBreakpoints('twice'));
  const blank = { register: () => 0, readMemory: () => new Uint8Array(4) };
  for (const { address, size } of attempt(() => info.elf.symbols.all) ?? []) {
    attempt(() => info.unwind(address + (size >> 1), blank));
  }
  attempt(() => info.linesIn(0, 2 ** 32));
  const damaged = (frame: FrameContext): FrameContext => ({
    ...frame,
    modules: [info],
    caller: () => frame.caller() && damaged(frame.caller()!),
  });
  const frames = stack.map(damaged);
  for (const frame of frames) {
    attempt(() => info.framesAt(frame.pc));
    attempt(() => info.unwind(frame.pc, { ...frame, register: () => frame.register('esp') }));
    attempt(() => localViews(frame))?.forEach((view) => open(view, 2));
  }
  attempt(() => globalViews(frames[0]))?.forEach((view) => open(view, 2));
  for (const text of [
    'sizeof (struct point)',
    'packet.delta + LOUD',
    'grid[1][1] + *third',
    'main',
  ]) {
    attempt(() => evaluateExpression(text, frames[0]));
  }
  completeExpression('s', 1, frames[0]);
}

for (const [sources, command, comment] of PROGRAMS) {
  const skip = lacking(command.split(' ')[0]);
  test(`damage anywhere in ${sources[0]} built with ${command} is explained`, { skip }, () => {
    const fixture = new Fixture(sources, command);
    const stack = comment
      ? fixture.stopAt(sources[0], comment)
      : stackOf(fixture.boot(), fixture.info);
    const { bytes, sections } = fixture.info.elf;
    const regions = sections
      .filter(({ name }) => /debug|stab|tab$|eh_frame/.test(name))
      .map(({ data }) => [data.byteOffset - bytes.byteOffset, data.length]);
    const headers = sections.length * 40;
    const code = fixture.info.elf.section('.text')!.data;
    regions.push(
      [code.byteOffset - bytes.byteOffset, code.length],
      [0, 116],
      [bytes.length - headers, headers],
    );
    const [entries] = regions.toSorted((a, b) => b[1] - a[1]);
    const region = fc.oneof(fc.constant(entries), fc.constantFrom(...regions));

    fc.assert(
      fc.property(region, mutations, ([start, size], changes) => {
        const copy = Uint8Array.from(bytes);
        for (const { place, byte, length } of changes) {
          copy.fill(byte, start + (place % size), start + (place % size) + length);
        }
        const elf = attempt(() => new ElfFile(copy));
        if (elf) useEverything(new DebugInfo(elf), stack);
      }),
      { seed: 1, numRuns: RUNS },
    );
  });
}

test("any damage to a kernel's structures still gives short answers", { skip: lacking() }, () => {
  const fixture = new Fixture(['kernel.c']);
  const [frame] = fixture.stopAt('kernel.c', 'stop here');
  const words = [...fixture.info.elf.symbols.all.filter(({ kind }) => kind === 'object')]
    .concat([0xc0031000, 0xc0032000].map((address) => ({ address, size: 80 }) as never))
    .flatMap(({ address, size }) =>
      Array.from({ length: Math.min(size, 120) >> 2 }, (_, index) => address + 4 * index),
    );
  const content = fc.oneof(fc.constantFrom(...words), fc.constantFrom(0, 0xcccccccc, -1), fc.nat());
  const writes = fc.array(fc.tuple(fc.constantFrom(...words), content), { minLength: 1 });
  fc.assert(
    fc.property(writes, (changes) => {
      const saved = changes.map(([address]) => frame.readMemory(address, 4));
      for (const [address, word] of changes) {
        frame.writeMemory(address, new Uint8Array(Uint32Array.of(word).buffer));
      }
      globalViews(frame).forEach((view) => open(view, 1));
      changes.forEach(([address], index) => frame.writeMemory(address, saved[index]));
    }),
    { seed: 2, numRuns: Math.ceil(RUNS / 5) },
  );
});
