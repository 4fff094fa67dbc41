import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { offsetOf } from '../../debug-info/c-type';
import { joinRecordedPath } from '../../debug-info/recorded-path';
import { Fixture, FIXTURES, FLOW, lacking } from './support/fixture';

for (const command of ['gcc -O0', 'gcc -O', 'clang -O0']) {
  describe(
    `lookups in a program built with ${command}`,
    { skip: lacking(command.split(' ')[0]) },
    () => {
      let built: Fixture | undefined;
      const fixture = () => (built ??= new Fixture(FLOW, command));
      const placeAt = (name: string, comment: string, shift = 0) => {
        const { file, line } = fixture().find(name, comment);
        return fixture().info.breakpointAt(file, line + shift);
      };

      test('a breakpoint on a comment moves down to the next line with code', () => {
        assert.deepEqual(placeAt('flow.c', 'A comment'), placeAt('flow.c', 'first call'));
        assert.equal(placeAt('flow.c', 'the end', 10), undefined);
      });

      test("a breakpoint on a function's name or heading stops at its first statement", () => {
        const first = placeAt('flow.c', 'first in scale')!;
        assert.deepEqual(placeAt('flow.c', 'int scale('), first);
        assert.deepEqual(fixture().info.functionBreakpoints('scale'), first.addresses);
      });

      test('a line stops once in its function, and once in each inlined copy', () => {
        const { info } = fixture();
        assert.equal(placeAt('flow.c', 'for (int round')!.addresses.length, 1);
        assert.equal(placeAt('flow.c', 'inner shade')!.addresses.length, 1);
        const stacks = placeAt('flow.h', 'sink = doubled')!.addresses.map((address) =>
          info
            .framesAt(address)
            .map(({ name }) => name)
            .join(' < '),
        );
        assert.deepEqual(stacks.sort(), ['twice < length < walk', 'twice < walk']);
        assert.equal(info.functionBreakpoints('twice').length, 2);
      });

      test('assembly has lines, labels and breakpoints, but no unwind table', () => {
        const { info } = fixture();
        const { file, line } = fixture().find('boot.S', 'call main');
        const [address] = info.breakpointAt(file, line)!.addresses;
        assert.deepEqual(info.framesAt(address + 2), [
          { name: 'start', inlined: false, file, line, column: 0 },
        ]);
        assert.deepEqual(info.functionBreakpoints('start'), [info.elf.entry]);
        const state = { register: () => 0, readMemory: () => new Uint8Array(4) };
        assert.equal(info.unwind(address, state), undefined);
      });

      test('files, structures, enumerators and same-named statics are found by name', () => {
        const { info } = fixture();
        const files = ['boot.S', 'flow.c', 'flow.h', 'secret.c'].map(
          (name) => `${FIXTURES}/${name}`,
        );
        assert.deepEqual(info.sourceFiles().sort(), files);
        assert.equal(offsetOf(info.struct('secret')!, 'hint'), 4);
        assert.equal(info.enumerator('LOUD')?.value, 5n);
        const initial = (file: string) =>
          info.elf.read(info.global('counter', file)!.address!, 1)[0];
        assert.deepEqual([initial('flow.c'), initial('secret.c')], [11, 22]);
        assert.equal(info.global('missing'), undefined);
      });
    },
  );
}

test('recorded paths are joined by the rules of the machine that built the program', () => {
  assert.equal(joinRecordedPath('/src/userprog/build', '../../threads', 'a.c'), '/src/threads/a.c');
  assert.equal(joinRecordedPath('/build', '/usr/include', './a.h'), '/usr/include/a.h');
  assert.equal(joinRecordedPath('C:\\Users\\Åsa\\build', '..\\a b.c'), 'C:/Users/Åsa/a b.c');
  assert.equal(joinRecordedPath('.', '../../lib', 'a.c'), '../../lib/a.c');
});
