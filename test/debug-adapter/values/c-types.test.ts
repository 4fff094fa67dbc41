import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { evaluateExpression } from '../../../debug-adapter/expressions/evaluate';
import {
  globalViews,
  localViews,
  registerViews,
  wordView,
} from '../../../debug-adapter/values/scopes';
import type { VariableView } from '../../../debug-adapter/values/variable-view';
import { Fixture, lacking } from '../../debug-info/support/fixture';
import { consoleOf, rowsOf } from './support';

const SHOWN = {
  letter: ["65 'A'", 'char'],
  tiny: ['-3', 'signed char'],
  byte: ['200', 'uint8_t'],
  number: ['-42', 'int'],
  natural: ['4000000000', 'unsigned int'],
  huge: ['-9007199254740993'],
  largest: ['18446744073709551615'],
  yes: ['true', '_Bool'],
  ratio: ['0.1', 'float'],
  precise: ['-2.5e+100', 'double'],
  extended: ['3.25', 'long double'],
  wave: ['1.5 + 2i'],
  colour: ['GREEN', 'enum colour'],
  off_colour: ['7'],
  level: ['BELOW'],
  options: ['ZERO | WIRED'],
  greeting: ['ADDRESS "Hej då\\t\\"all\\"\\n" (kernel)', 'const char *'],
  name: ['"main"', 'char [16]'],
  unterminated: ['"abc"'],
  grid: ['{{1, 2, 3}, {4, 5, 6}}', 'int [2][3]'],
  third: ['ADDRESS <primes+8> (kernel)'],
  row: ['ADDRESS <grid+12> (kernel)', 'int (*)[3]'],
  callback: ['ADDRESS <report>', 'handler *'],
  report: ['ADDRESS <report>', 'void (int, const char *)'],
  loop: ['{next=ADDRESS <loop>, weight=9, text="tail"}', 'struct node'],
  table: ['{[3]=ADDRESS <loop>, others NULL}', 'struct node *[32]'],
  '*opaque': ['<incomplete type>', 'struct undefined'],
};

for (const command of ['gcc -O0', 'gcc -O0 -gdwarf-2', 'clang -O0']) {
  describe(`values built with ${command}`, { skip: lacking(command.split(' ')[0]) }, () => {
    let fixture: Fixture | undefined;
    const stopped = () =>
      consoleOf((fixture ??= new Fixture(['types.c'], command)).stopAt('types.c', 'stop here')[0]);

    test('every kind of C type is shown as a programmer would write it', () => {
      const { outline, view } = stopped();
      for (const [name, [value, type]] of Object.entries(SHOWN)) {
        assert.equal(outline(name), value, name);
        if (type) assert.equal(view(name).type, type);
      }
      assert.match(view('qualified').type!, /^(const volatile|volatile const) int \* const \*$/);
    });

    test('bit fields keep their sign, and unnamed members open in place', () => {
      assert.deepEqual(stopped().open('packet'), [
        'kind = 5',
        'delta = -7',
        'urgent = true',
        'serial = 1094624909430',
        'word = 16909060',
        'bytes = {4, 3, 2, 1}',
        "tag = 116 't'",
        'extent = {width=640, height=480}',
      ]);
    });

    test('a pointer says what following it would do', () => {
      const { show, view } = stopped();
      assert.equal(show('nothing'), '0x0 (NULL)');
      assert.equal(show('wild'), '0x20101234 (user, unmapped)');
      assert.equal(show('dangling'), '0xcccccccc (unmapped: from freed memory?)');
      assert.match(show('freed'), /^0xc0040000 \(kernel, filled with 0xcc: freed memory\?\)/);
      assert.equal(show('user_text'), '0x8048000 "u" (user)');
      assert.equal(show('endless'), '0x80ffffd "zzz" <runs into unmapped memory> (user)');
      assert.equal(show('poisoned'), '3435973836 (0xcccccccc: freed memory?)');
      assert.equal(show('*wild'), '<unmapped memory at 0x20101234>');
      for (const name of ['nothing', 'wild', 'untyped'])
        assert.equal(view(name).children, undefined);
    });

    test('a long array is read a page at a time', () => {
      const samples = stopped().view('samples');
      assert.equal(samples.indexedCount, 5000);
      const page = samples.children!({ start: 4320, count: 2 });
      assert.deepEqual(rowsOf(page), ['[4320] = 0', '[4321] = 17']);
      assert.equal(samples.children!().at(-1)!.value, '<4000 more elements>');
    });

    test('hexadecimal applies to members too, and a suffix overrides it', () => {
      const { frame, view, show } = stopped();
      assert.equal(show('number,x'), '0xffffffd6');
      assert.equal(show('colour,x'), 'GREEN (0x1)');
      assert.equal(evaluateExpression('number, d', frame, { hex: true }).value, '-42');
      assert.equal(view('packet').children!({}, { hex: true })[1].value, '0x19');
    });

    test('every row copies as an expression that gives the same value', () => {
      const { frame, show } = stopped();
      let count = 0;
      const check = (row: VariableView, depth: number) => {
        assert.equal(show(row.evaluateName!), row.value, row.evaluateName);
        count++;
        if (depth < 3) row.children?.({ count: 3 }).forEach((child) => check(child, depth + 1));
      };
      [...localViews(frame), ...globalViews(frame)].forEach((row) => check(row, 0));
      assert.ok(count > 100);
    });

    test('a row knows its bytes, for data breakpoints and the memory view', () => {
      const { view } = stopped();
      const primes = view('primes').storage!;
      assert.equal(primes.size, 20);
      assert.equal(view('third').memoryReference, primes.address + 8);
      assert.deepEqual(view('*third').storage, { address: primes.address + 8, size: 4 });
      assert.equal(view('packet.delta').storage!.size, 2);
      assert.equal(view('number + 1').storage, undefined);
    });

    test('setting a variable changes it and nothing next to it', () => {
      const { view, show } = stopped();
      assert.equal(view('packet.delta').assign!('-16').value, '-16');
      assert.equal(show('packet.kind + packet.urgent'), '6');
      assert.equal(view('colour').assign!('BLUE').value, 'BLUE');
      assert.equal(view('extended').assign!('-1.0 / 8').value, '-0.125');
      assert.equal(view('letter').assign!("66 'A'").value, "66 'B'");
      assert.equal(view('name').assign!('"idle"').value, '"idle"');
      assert.throws(
        () => view('unterminated').assign!('"abc"'),
        /needs 4 bytes, and the array has 3/,
      );
      assert.throws(() => view('wild->weight').assign!('1'), /Cannot write to 0x20101238/);
      assert.equal(view('1 + 1').assign, undefined);
    });

    test('argv opens as argc strings', () => {
      const [, argv] = localViews(stopped().frame);
      assert.deepEqual(
        argv.children!().map(({ value }) => value.split(' ')[1]),
        ['"echo"', '"x"'],
      );
    });

    test('registers and stack words show what they point to', () => {
      const { frame, show } = stopped();
      const register = (name: string) => registerViews(frame).find((row) => row.name === name)!;
      assert.match(register('eip').value, /<run\+\d+>$/);
      assert.equal(register('eflags').assign!('0x246').value, '0x246 [PF ZF IF]');
      assert.equal(register('ecx').assign!('-2').value, '0xfffffffe (-2)');
      assert.equal(show('$cl'), '254');
      const words = evaluateExpression('words', frame).storage!.address;
      assert.match(wordView(frame, 'word', words).value, / "echo" \(kernel\)$/);
    });
  });
}
