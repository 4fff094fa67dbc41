import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { DWARF_REGISTERS } from '../../debug-info/activation';
import { DebugInfo } from '../../debug-info/debug-info';
import { ElfFile } from '../../debug-info/elf/elf-file';
import { decodeInstruction, flowOf } from '../../debug-info/unwind/instruction';
import { Fixture, FLOW, lacking } from './support/fixture';

const COMPILERS = [
  'gcc -O0',
  'gcc -O',
  'gcc -O2 -fpie',
  'gcc -Os',
  'gcc -O -mstackrealign -mincoming-stack-boundary=2',
  'clang -O2 -fomit-frame-pointer -fpie',
];

/** The machine itself is the judge: at each call it is known what the callee must give back. */
for (const command of COMPILERS) {
  const skip = lacking(command.split(' ')[0], 'objcopy');
  test(`with no unwind tables, code from ${command} unwinds at every instruction`, { skip }, () => {
    const fixture = new Fixture(FLOW, command);
    const stripped = `${fixture.path}-stripped`;
    execFileSync('objcopy', ['-R', '.eh_frame', '-R', '.debug_frame', fixture.path, stripped]);
    const info = new DebugInfo(new ElfFile(readFileSync(stripped)));
    const machine = fixture.boot();
    const { registers, memory } = machine;
    const state = {
      register: (number: number) => registers[DWARF_REGISTERS[number]],
      readMemory: (address: number, length: number) => memory.read(address, length),
    };
    const callerNow = () => {
      const { ebx, esp, ebp, esi, edi } = registers;
      return [undefined, undefined, undefined, ebx, esp + 4, ebp, esi, edi, memory.readU32(esp)];
    };

    const callers = [callerNow()];
    let count = 0;
    for (; callers.length > 0; count++) {
      const pc = registers.eip;
      const unwound = info.unwind(pc, state);
      assert.equal(unwound?.returnAddress, callers.at(-1)![8], pc.toString(16));
      // The helpers of position-independent code follow no convention.
      if (info.functionAt(pc))
        assert.deepEqual(unwound?.registers, callers.at(-1), pc.toString(16));
      const instruction = decodeInstruction(state.readMemory, pc)!;
      const { kind } = flowOf(instruction);
      machine.run(1);
      if (kind === 'next' && registers.eip !== pc) assert.equal(registers.eip, instruction.end);
      if (kind === 'call' && registers.eip !== instruction.end) callers.push(callerNow());
      if (kind === 'return') callers.pop();
    }
    assert.ok(count > 300);
  });
}
