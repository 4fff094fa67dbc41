import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { completeExpression } from '../../../debug-adapter/expressions/completions';
import { evaluateExpression } from '../../../debug-adapter/expressions/evaluate';
import { UserError } from '../../../pintos/user-error';
import { Fixture, lacking } from '../../debug-info/support/fixture';
import { temporaryFolder } from '../../support/sample-variant';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

const RUNS = Number(process.env.FUZZ_RUNS ?? 150);
const pick = (words: string) => fc.constantFrom(...words.split(/\s*;\s*/));

const type = pick(`int; char; unsigned short; long long; unsigned; unsigned long long; _Bool`);
const anyType = fc.oneof(
  type,
  pick(`void; void *; float; long double; size; struct packet; struct node *; enum level; int [3];
    char [4000000000]; int [0]; void (*)(void); struct undefined; handler; struct list_elem *`),
);
const OPERATORS = '+; -; *; &; |; ^; <; <=; >; >=; ==; !=; &&; ||';

test('any expression gives a value or an explained refusal', { skip: lacking() }, () => {
  const [frame] = new Fixture(['types.c']).stopAt('types.c', 'stop here');
  const atom =
    pick(`0; -1; 3; 0xffffffff; 1e308; 1ULL << 63; 'a'; "text"; NULL; $eax; $ah; $cr3; huge;
    ratio; wave; extended; packet; packet.delta; loop; loop.text; primes; grid; samples; table; wild;
    endless; opaque; untyped; callback; report; name; argv; GREEN; boot; types.c::row`);
  const { expression } = fc.letrec<{ expression: string }>((tie) => {
    const inner = tie('expression');
    const shape = (make: (...parts: string[]) => string, ...parts: fc.Arbitrary<string>[]) =>
      fc.tuple(...parts).map((chosen) => make(...chosen));
    const operator = pick(`${OPERATORS}; /; %; <<; >>; @; =; +=`);
    return {
      expression: fc.oneof(
        { maxDepth: 3 },
        atom,
        shape((a, op, b) => `(${a} ${op} ${b})`, inner, operator, inner),
        shape((op, a) => `${op} ${a}`, pick('-; ~; !; *; &; sizeof'), inner),
        shape((name, a) => `(${name}) ${a}`, anyType, inner),
        shape((a, b) => `(${a})[${b}]`, inner, inner),
        shape((a, name) => `(${a})->${name}`, inner, pick('next; kind; bytes; text')),
        shape((a, b, c) => `(${a} ? ${b} : ${c})`, inner, inner, inner),
        shape(
          (name, a) => `${name}(${a})`,
          pick('strlen; list_size; pg_round_up; list_next'),
          inner,
        ),
        shape((a, b) => `strcmp(${a}, ${b})`, inner, inner),
      ),
    };
  });
  const mistyped = fc
    .tuple(expression, fc.nat(), fc.nat(3), fc.string({ maxLength: 2, unit: 'grapheme-ascii' }))
    .map(([text, at, cut, typed]) => [...text].toSpliced(at % text.length, cut, typed).join(''));
  const readOnly = { ...frame, writeMemory: () => true, setRegister: () => true };
  fc.assert(
    fc.property(fc.oneof(expression, mistyped, fc.string({ unit: 'binary' })), (text) => {
      completeExpression(`${text}->`, text.length + 2, readOnly);
      try {
        const view = evaluateExpression(text, readOnly, { allowAssignment: true });
        view.children?.({ count: 2 });
        assert.ok(view.value.length < 5000);
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
      }
    }),
    { seed: 1, numRuns: RUNS * 10 },
  );
});

test(
  'integer expressions have the value and size that the C compiler gives',
  { skip: lacking() },
  () => {
    const atom =
      pick(`0; 1; 7; -1; 255; 2147483647; 2147483648; 0x80000000; 0xffffffff; 3u; 5l; 9ll;
    0x123456789; 18446744073709551615ull; 0177`);
    const { expression } = fc.letrec<{ expression: string }>((tie) => {
      const inner = tie('expression');
      const joined = (...parts: (fc.Arbitrary<string> | string)[]) =>
        fc
          .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
          .map((chosen) => chosen.join(' '));
      return {
        expression: fc.oneof(
          { maxDepth: 3, depthSize: 'max' },
          atom,
          joined(inner, pick(OPERATORS), inner),
          joined('((', inner, ')', pick('/ 3; % 7u; / -5ll; << 3; >> 31; >> 1ll'), ')'),
          joined(pick('-; ~; !'), inner),
          joined('(', type, ')', inner),
          joined('(', inner, '?', inner, ':', inner, ')'),
        ),
      };
    });
    const texts = fc.sample(expression, { seed: 3, numRuns: RUNS * 3 });
    const source = join(temporaryFolder(), 'answers.c');
    const table = texts.map((text) => `{${text}, sizeof (${text})}`).join(',\n');
    writeFileSync(
      source,
      `long long answers[][2] = {${table}};\nint main(void)\n{\nreturn 0; // end\n}\n`,
    );
    const [frame] = new Fixture([source], 'gcc -O0 -fwrapv').stopAt(source, '// end');
    const show = (text: string) => evaluateExpression(text, frame).value;
    texts.forEach((text, index) => {
      assert.equal(show(`(long long) (${text})`), show(`answers[${index}][0]`), text);
      assert.equal(show(`sizeof (${text})`), show(`answers[${index}][1]`), `sizeof (${text})`);
    });
  },
);
