// GDB, through `pintos --gdb`, and our adapter stop at the same moments of the same run.
// This runs on the sample, or with PINTOS_TREE on each built kernel of a real tree.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { describe, test } from 'node:test';
import fc from 'fast-check';
import { structuresOf } from '../../debug-adapter/values/collections/containers';
import { asStruct } from '../../debug-info/c-type';
import type { DebugInfo } from '../../debug-info/debug-info';
import { hex } from '../../pintos/kernel/layout';
import { loadDebugInfo } from '../../pintos/kernel/load-debug-info';
import { bootFamilyOf } from '../../pintos/tree/kernel-build';
import { findTree } from '../../pintos/tree/tree';
import {
  compareFunctionsWithAddr2line,
  compareRowsWithReadelf,
  compareStabsWithObjdump,
} from '../debug-info/support/binutils';
import { Agreement, askGdb, type GdbFrame, type Row } from '../debug-info/support/gdb-oracle';
import { compareAnalysisWithTable } from '../debug-info/support/unwind-oracle';
import { lacks, PINTOS } from '../support/commands';
import { type DebugClient, launchToStop, SAMPLE } from '../support/debug-client';

const root = (process.env.PINTOS_TREE && findTree(process.env.PINTOS_TREE)) || SAMPLE;
const ECHO = join(root, 'examples', 'echo');
const ADDRESSES_PER_PHASE = root === SAMPLE ? 20 : 150;
const builds = ['userprog', 'vm', 'filesys']
  .map((project) => join(root, project, 'build'))
  .filter((build) => existsSync(join(build, 'kernel.bin')));

function pintosArguments(build: string) {
  const old = bootFamilyOf(build) === 'old';
  const disks = [old ? '--fs-disk=2' : '--filesys-size=2', old ? '--swap-disk=2' : '--swap-size=2'];
  return [...disks, '-p', ECHO, '-a', 'echo', '--', '-f', '-q', 'run', 'echo one two'];
}

/** GDB stops at random lines while the kernel boots, and at others while the program runs. */
async function stopsOfGdb(t, build: string, info: DebugInfo) {
  const args = [PINTOS, '--gdb', '--gdb-port=0', ...pintosArguments(build)];
  const pintos = spawn(process.execPath, args, { cwd: build, stdio: ['ignore', 'ignore', 'pipe'] });
  t.after(() => pintos.kill());
  let connect: string | undefined;
  for await (const line of createInterface(pintos.stderr)) {
    if ((connect = /target remote \S+/.exec(line)?.[0])) break;
  }
  assert.ok(connect, 'pintos waits for GDB');

  const rows = info.dwarf.units.flatMap((unit) => unit.lineProgram?.table.rows ?? []);
  const lines = fc.noBias(fc.constantFrom(...rows.map(({ address }) => address)));
  const phases = ['process_execute', 'pagedir_destroy'].map((end, seed) => {
    const addresses = fc.sample(lines, { seed, numRuns: ADDRESSES_PER_PHASE });
    return `python visit(${JSON.stringify(addresses)}, ${info.elf.symbols.function(end)!.address})`;
  });
  const names = structuresOf(info).map(({ type }) => asStruct(type)!.name ?? '');
  const ambiguous = names.filter((name, index) => names.indexOf(name) !== index);
  const setUp = [
    `python ambiguous.update(${JSON.stringify(ambiguous)})`,
    'set breakpoint always-inserted on',
    'set backtrace past-main on',
    connect,
  ];
  return askGdb(join(build, 'kernel.o'), [...setUp, ...phases]);
}

function rowOf(pintos: DebugClient, variable): Row {
  const page = variable.indexedVariables ? { filter: 'indexed', start: 0, count: 8 } : {};
  const rows = async () =>
    variable.variablesReference
      ? Object.values(await pintos.children(variable, page)).map((child) => rowOf(pintos, child))
      : [];
  return { name: variable.name, value: variable.value, rows };
}

async function compareStop(pintos: DebugClient, theirs: GdbFrame[], agreement: Agreement) {
  const [top] = theirs;
  const frames = await pintos.frames();
  assert.equal(await pintos.evaluate('(unsigned) $esp'), String(top.sp >>> 0), 'the same moment');
  agreement.stops++;

  // On the first instruction of inlined code, either debugger may show the call as not yet made.
  const atTop = (pcs: number[]) => [...pcs, NaN].findIndex((pc) => pc !== top.pc);
  const extra =
    atTop(frames.map((frame) => Number(frame.instructionPointerReference))) -
    atTop(theirs.map(({ pc }) => pc));
  const ours = frames.slice(Math.max(extra, 0));
  for (const [depth, frame] of theirs.slice(Math.max(-extra, 0)).entries()) {
    const where = `at ${hex(top.pc)} #${depth}`;
    const own = ours[depth];
    if (!frame.file?.match(/\.[ch]$/) && !own?.source) break;
    const name = own?.name.replace(/ .*/, '');
    if (!agreement.frame(frame, `${name} ${own?.source?.name}:${own?.line}`, where)) break;
    const { scopes } = await pintos.request('scopes', { frameId: own.id });
    const rows = (scope: string) =>
      rowOf(
        pintos,
        scopes.find(({ name }) => name === scope),
      ).rows();
    await agreement.variables(frame.locals, await rows('Locals'), where);
    if (frame.statics.length > 0)
      await agreement.variables(frame.statics, await rows('Globals'), where);
  }
}

for (const build of builds) {
  describe(build, { skip: lacks('gdb') || lacks('readelf') }, () => {
    const kernel = join(build, 'kernel.o');

    test('line tables and inlined calls agree with binutils', (t) => {
      for (const path of [kernel, ECHO].filter(existsSync)) {
        const info = loadDebugInfo(path);
        const rows = compareRowsWithReadelf(path, info);
        const functions = compareFunctionsWithAddr2line(path, info);
        const assembly = compareStabsWithObjdump(path, info);
        t.diagnostic(`${rows} rows, ${functions} addresses, ${assembly} lines of assembly`);
        assert.ok(rows > 100);
      }
    });

    test("unwind rules derived from the code agree with the compiler's table", (t) => {
      const { compared, differences } = compareAnalysisWithTable(loadDebugInfo(kernel));
      t.diagnostic(`${compared} bytes of code`);
      assert.deepEqual(differences, []);
    });

    test('stacks and values agree with GDB', { skip: !existsSync(ECHO) }, async (t) => {
      const stops = await stopsOfGdb(t, build, loadDebugInfo(kernel));
      const command = ['pintos', ...pintosArguments(build).map((word) => `'${word}'`)].join(' ');
      const attributes = { cwd: build, kernel: build, command, stopOnEntry: true };
      const pintos = await launchToStop(t, attributes, { filters: [] });
      const agreement = new Agreement();
      const here = Number((await pintos.frame()).instructionPointerReference);
      for (const stop of stops) {
        const { pc } = stop[0];
        // Our run begins a few instructions later, after the prologue of the first function.
        if (agreement.stops === 0 && pc <= here && pc > here - 64) continue;
        const breakpoints = [{ instructionReference: hex(pc) }];
        await pintos.request('setInstructionBreakpoints', { breakpoints });
        await pintos.go('continue');
        await compareStop(pintos, stop, agreement);
      }
      t.diagnostic(String(agreement));
      assert.deepEqual(agreement.differences.slice(0, 20), []);
      assert.ok(agreement.stops >= ADDRESSES_PER_PHASE / 4);
    });
  });
}
