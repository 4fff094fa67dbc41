import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { completeExpression } from '../../../debug-adapter/expressions/completions';
import {
  assignExpression,
  compileExpression,
  evaluateExpression,
} from '../../../debug-adapter/expressions/evaluate';
import { UserError } from '../../../pintos/user-error';
import { Fixture, lacking } from '../../debug-info/support/fixture';
import { consoleOf } from '../values/support';

const RESULTS = {
  '1 + 2 * 3 - 8 / 3 % 2': '7',
  '-7 / 2': '-3',
  '-1 < 0u': '0',
  '0x7fffffff + 1': '-2147483648',
  '4000000000 + 1': '4000000001',
  '1ULL << 63': '9223372036854775808',
  'huge - 1': '-9007199254740994',
  "010 + 0b11 + '\\n' + '\\x41'": '86',
  '(uint8_t) 260': '4',
  '(long long unsigned int) -1': '18446744073709551615',
  '(int) -2.9': '-2',
  '(_Bool) 256': 'true',
  '(enum colour) 2': 'BLUE',
  '1 / 4.0 + 1e1': '10.25',
  'colour == GREEN && level < RED': '1',
  'packet.kind - 6': '-1',
  'nothing && nothing->weight': '0',
  'nothing ? nothing->weight : -1': '-1',
  '1 ? -1 : 0u': '4294967295',
  'sizeof (struct packet) + sizeof (size) + sizeof primes / sizeof *primes': '29',
  'sizeof nothing->next->weight + sizeof (1 / 0) + sizeof "ab"': '11',
  'sizeof (int (*)[3]) + sizeof (char [7])': '11',
  'third[-1] + 2[primes] + *primes + (*row)[2] + grid[1][0]': '20',
  'third - primes': '2',
  '*(int *) (untyped + 4)': '3',
  '*(uint32_t *) ((uintptr_t) third & ~3)': '5',
  '(number) - 1': '-43',
  '(uint8_t) - 1': '255',
  '(number) * 2': '-84',
  'loop.next->next.weight': '9',
  'primes[1]@3': '{3, 5, 7}',
  '*third@2': '{5, 7}',
  '*(size *) &packet.extent': '{width=640, height=480}',
  '(void (*)(int, const char *)) report == callback': '1',
  'strlen(argv[0]) + strncmp(name, "maid", 3)': '4',
  '$pc == $eip && $cs == 8': '1',
  'sizeof (number = 1) + number': '4294967258',
};

const REFUSALS = {
  '': /Expected a value at the end/,
  '1 +': /Expected a value at the end/,
  '(1': /Expected "\)" at the end/,
  '1 2': /Expected an operator before "2"/,
  '"open': /A closing " is missing/,
  '1 # 2': /"#" cannot be part/,
  '09': /"09" is not a number/,
  '99999999999999999999': /does not fit in 64 bits/,
  unknown: /There is no variable "unknown" here\.$/,
  MAX_FILES: /If it is a macro, write its value/,
  $rax: /no register \$rax/,
  '(struct missing *) 0': /no type "struct missing"/,
  '(missing_t) 0': /no type "missing_t"/,
  'loop.size': /has no member "size". It has next, weight, text/,
  '*untyped': /Cast it first/,
  '&packet.kind': /bit field has no address/,
  'nothing->weight + 1': /Cannot read unmapped memory at 0x4/,
  'number / 0': /Division by zero/,
  '1 << 32': /Cannot shift a 32-bit value by 32 bits/,
  'loop + 1': /not "struct node"/,
  'name == "main"': /Compare strings with strcmp/,
  'report(1, 0)': /never runs your code, so it cannot call report\(\)/,
  'thread_current()': /No thread is running yet/,
  'number = 1': /Write "==" to compare/,
  'number++': /"\+\+" is not supported/,
  ['('.repeat(500) + '1' + ')'.repeat(500)]: /nested more than 100 levels/,
  ['!'.repeat(500) + '1']: /nested more than 100 levels/,
  ['1+'.repeat(1000) + '1']: /longer than 2000 characters/,
};

describe('C expressions', { skip: lacking() }, () => {
  let fixture: Fixture | undefined;
  const stopped = () =>
    consoleOf((fixture ??= new Fixture(['types.c'])).stopAt('types.c', 'stop here')[0]);

  test("follow C's rules", () => {
    const { show } = stopped();
    for (const [text, value] of Object.entries(RESULTS)) assert.equal(show(text), value, text);
    assert.equal(show('1+'.repeat(999) + '1'), '1000');
  });

  test('are refused with a sentence that names the cause', () => {
    const { frame } = stopped();
    for (const [text, message] of Object.entries(REFUSALS)) {
      const isExpected = (error) =>
        error instanceof UserError && assert.match(error.message, message) === undefined;
      assert.throws(() => evaluateExpression(text, frame), isExpected, text);
    }
  });

  test('assign in the Debug Console, and as the target of Set Value', () => {
    const { show, frame } = stopped();
    assert.equal(show('primes[0] = number += 2'), '-40');
    assert.equal(assignExpression('*third', 'primes[0] * 2', frame).value, '-80');
    assert.equal(show('primes'), '{-40, 3, -80, 7, 11}');
    assert.throws(() => show('loop = 1'), /Cannot store "int" in "struct node"/);
  });

  test('a condition is checked for syntax at once, and reads the machine each time', () => {
    assert.throws(() => compileExpression('argc =='), /Expected a value/);
    const { show, frame } = stopped();
    const condition = compileExpression('(uint8_t) - argc == 254');
    assert.equal(condition.isTrue(frame), true);
    show('argc = 3');
    assert.equal(condition.isTrue(frame), false);
    assert.equal(compileExpression('argc * 5,x').text(frame), '0xf');
    assert.throws(() => compileExpression('argc = 1').isTrue(frame), /Write "==" to compare/);
  });

  test('completions offer what can follow, and where it goes', () => {
    const { frame } = stopped();
    const labels = (text: string) =>
      completeExpression(text, text.length, frame).map(({ label }) => label);
    assert.deepEqual(labels('ar'), ['argc', 'argv']);
    assert.deepEqual(labels('1 + nothing->next->'), ['next', 'weight', 'text']);
    assert.deepEqual(labels('(int) table[number + 1]->w'), ['weight']);
    assert.deepEqual(labels('((struct packet *) 0)->b'), ['bytes']);
    assert.deepEqual(labels('(struct pa'), ['packet']);
    assert.deepEqual(labels('types.c::pri'), ['primes']);
    assert.deepEqual(labels('$es'), ['$esi', '$esp', '$es']);
    assert.deepEqual(labels('GRE'), ['GREEN']);
    assert.deepEqual(labels('unknown->'), []);
    assert.deepEqual(labels('(number @ strlen(0))->'), []);
    assert.deepEqual(completeExpression('loop.we + 1', 7, frame), [
      { label: 'weight', kind: 'field', start: 5, length: 2 },
    ]);
  });
});
