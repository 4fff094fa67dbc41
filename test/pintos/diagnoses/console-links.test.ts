import assert from 'node:assert/strict';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { findConsoleLinks } from '../../../pintos/diagnoses/console-links';
import { hex } from '../../../pintos/kernel/layout';
import { loadDebugInfo } from '../../../pintos/kernel/load-debug-info';
import { example, SAMPLE_BUILD } from '../../support/commands';

const kernel = loadDebugInfo(join(SAMPLE_BUILD, 'kernel.o'));
const program = loadDebugInfo(example('hello'));
const linked = (text: string) =>
  findConsoleLinks(text, kernel, program).map((link) => [
    text.slice(link.startIndex, link.startIndex + link.length),
    link.function ?? `${link.file}:${link.line}`,
  ]);

describe('links in the console', () => {
  const { address, size } = kernel.elf.symbols.function('thread_exit');

  it('take a return address just past a function to be in that function', () => {
    const main = hex(program.elf.symbols.function('main').address + 8);
    assert.deepEqual(linked(`Call stack: ${hex(address + size)} ${main} 0xc03ff000 0x0.`), [
      [hex(address + size), 'thread_exit'],
      [main, 'main'],
    ]);
  });

  it("take a fault's eip as it is", () => {
    assert.deepEqual(linked(`at eip=${hex(address)}`), [[hex(address), 'thread_exit']]);
  });

  it('lead from the place of a panic to the right one of two same-named files', () => {
    assert.deepEqual(linked('Kernel PANIC at ../../userprog/syscall.c:12 in f(): no'), [
      ['../../userprog/syscall.c:12', '/pintos/userprog/syscall.c:12'],
    ]);
  });

  it('never lead to a file that is not part of the kernel', () => {
    assert.deepEqual(linked('Kernel PANIC at /etc/passwd:1 in f(): no'), []);
  });
});
