import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { loadDebugInfo } from '../../../pintos/kernel/load-debug-info';
import { parseCallNumbers } from '../../../pintos/syscalls/call-numbers';
import { parseWrappers } from '../../../pintos/syscalls/prototypes';
import { readSyscallTable } from '../../../pintos/syscalls/read-table';
import { folderWith, SAMPLE_BUILD } from '../../support/commands';
import { SAMPLE_ROOT } from '../../support/sample-variant';

const HEADER = `\ufeff#ifndef NR\r
enum {\r
  SYS_SLEEP, /* v\xe4nta, SYS_NOT_THIS */\r
  SYS_HALT,  // SYS_NOR_THIS\r
  SYS_PLIST = 0x10, SYS_SEND,\r
  SYS_NUMBER_OF_CALLS\r
};\r
#define SYS_LATE (SYS_BASE + 2)\r
#endif`;

const WRAPPERS = `#define syscall1(NUMBER, ARG0) \\
  ({ int retval; asm("}" : "i"(NUMBER)); retval; })
void
plist (void) { syscall0 (SYS_PLIST); }
bool send(pid_t to, const char* data, size_t length)
{
  if (to < 0) { return false; }
  return syscall3(SYS_SEND, (int) to, data, length);
}`;

const shape = (call) => `${call.result} ${call.parameters.map((it) => `${it.name}:${it.kind}`)}`;

describe("a tree's system calls", () => {
  const tree = folderWith({ 'lib/syscall-nr.h': HEADER, 'lib/user/syscall.c': WRAPPERS });

  it('are numbered as its header says, and never guessed', () => {
    const { calls } = readSyscallTable(tree);
    const numbers = calls.map(({ name, number }) => `${name}=${number}`);
    assert.deepEqual(numbers, ['sleep=0', 'halt=1', 'plist=16', 'send=17']);
  });

  it("take a student's own call from its wrapper", () => {
    const send = readSyscallTable(tree).byNumber(17);
    assert.equal(shape(send), 'bool to:int,data:in-buffer,length:unsigned');
    assert.equal(send.declaration, 'bool send(pid_t to, const char *data, size_t length)');
  });

  it('have their usual shape while the wrapper is missing', () => {
    assert.equal(shape(readSyscallTable(tree).byName('SYS_SLEEP')), 'void millis:int');
  });

  it('are numbered as the kernel was compiled, if the header has changed since', () => {
    const table = readSyscallTable(tree, loadDebugInfo(join(SAMPLE_BUILD, 'kernel.o')));
    assert.equal(table.byName('sleep').number, 13);
  });

  it('ignore the padding of a macro that always pushes three arguments', () => {
    const table = readSyscallTable(SAMPLE_ROOT);
    assert.equal(shape(table.byName('open')), 'int file:string');
    assert.equal(shape(table.byName('read')), 'int fd:int,buffer:out-buffer,size:unsigned');
  });

  it('are the stock ones without a tree', () => {
    assert.equal(readSyscallTable(undefined).byNumber(9).name, 'write');
  });

  it('are read from any damaged source without an exception', () => {
    const sources = ['lib/syscall-nr.h', 'lib/user/syscall.c'].map((name) =>
      readFileSync(join(SAMPLE_ROOT, name), 'utf8'),
    );
    const piece = fc.oneof(
      fc.string({ maxLength: 4 }),
      fc.constantFrom(...'{}(),;*="#\\\n', '/*', 'SYS_'),
    );
    const edits = fc.array(fc.tuple(fc.nat(2000), fc.nat(30), piece), { maxLength: 12 });
    const property = fc.property(
      fc.constantFrom(HEADER, WRAPPERS, ...sources),
      edits,
      (text, changes) => {
        for (const [place, length, inserted] of changes) {
          const at = place % (text.length + 1);
          text = text.slice(0, at) + inserted + text.slice(at + length);
        }
        assert.ok([...parseCallNumbers(text).values()].every(Number.isSafeInteger));
        assert.ok(
          [...parseWrappers(text).values()].every(({ parameters }) => parameters.length <= 8),
        );
      },
    );
    fc.assert(property, { seed: 7, numRuns: Number(process.env.FUZZ_RUNS ?? 500) });
  });
});
