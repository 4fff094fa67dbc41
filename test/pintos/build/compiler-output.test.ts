import assert from 'node:assert/strict';
import { isAbsolute, join } from 'node:path';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { firstErrorLine, parseCompilerOutput } from '../../../pintos/build/compiler-output';
import { folderWith } from '../../support/commands';

const root = folderWith({ 'userprog/syscall.c': '', 'userprog/build/Makefile': '', 'a.S': '' });
const build = join(root, 'userprog/build');
const file = join(root, 'userprog/syscall.c');

const OUTPUT = `gcc -m32 -c ../../userprog/syscall.c -o userprog/syscall.o -O
../../userprog/syscall.c: In function 'syscall_handler':
../../userprog/syscall.c:12:3: error: expected ';' before 'x'
   12 |   x = 1
../../userprog/syscall.c:4:7: warning: unused variable 'y' [-Wunused-variable]
../../userprog/syscall.c:4:7: note: declared here
../../userprog/syscall.c:1:10: fatal error: nope.h: No such file or directory
../../a.S:9: Error: no such instruction: \`mvo'
ld: ${build}/../../userprog/syscall.c:30: undefined reference to \`sys_open'
i686-elf-ld: vm/a.o:${file}:7: multiple definition of \`n'; b.o:${file}:7: first defined here
Makefile:3: *** missing separator.  Stop.
make: *** [Makefile:98: kernel.o] Error 1
`;

describe('what make printed', () => {
  for (const [name, ending] of Object.entries({ LF: '\n', CRLF: '\r\n' })) {
    it(`yields the messages of the compiler, assembler, linker and make (${name})`, () => {
      const { problems, compiled } = parseCompilerOutput(OUTPUT.replaceAll('\n', ending), build);
      assert.deepEqual(compiled, [file]);
      assert.deepEqual(problems.map(Object.values), [
        [file, 12, 3, 'error', "expected ';' before 'x'"],
        [file, 4, 7, 'warning', "unused variable 'y' [-Wunused-variable]"],
        [file, 1, 10, 'error', 'nope.h: No such file or directory'],
        [join(root, 'a.S'), 9, 'error', "no such instruction: `mvo'"],
        [file, 30, 'error', "undefined reference to `sys_open'"],
        [file, 7, 'error', "multiple definition of `n'"],
        [join(build, 'Makefile'), 3, 'error', 'missing separator.'],
      ]);
    });
  }

  it('follows make into other folders', () => {
    const output = `make[1]: Entering directory '${build}'
../../userprog/syscall.c:1:1: error: inside
make[1]: Leaving directory '${build}'
userprog/syscall.c:2:1: error: outside`;
    const files = parseCompilerOutput(output, root).problems.map((problem) => problem.file);
    assert.deepEqual(files, [file, file]);
  });

  it('has a telling line when it names no source', () => {
    const output = 'ld: warning: cannot say\nld: Kernel image is too big.\nmake: *** Error 1\n';
    assert.equal(firstErrorLine(output), 'ld: Kernel image is too big.');
  });

  it('yields whole line numbers and absolute paths, however it is damaged', () => {
    const edit = fc.tuple(fc.nat(OUTPUT.length), fc.nat(20), fc.string({ unit: 'binary-ascii' }));
    const property = fc.property(fc.array(edit), (edits) => {
      const output = edits.reduce(
        (text, [at, cut, insert]) => text.slice(0, at) + insert + text.slice(at + cut),
        OUTPUT,
      );
      for (const { file, line } of parseCompilerOutput(output, build).problems) {
        assert.ok(Number.isInteger(line) && isAbsolute(file));
      }
    });
    fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 300) });
  });
});
